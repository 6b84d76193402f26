package dev.bursar.kernel.trace;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.UsageFilter;
import java.math.BigInteger;
import java.time.Instant;

public interface TraceQuery {
    /** Of the calls that named a trace. */
    record TraceSummary(
            String traceId, Instant startedAt, Instant lastCallAt, long calls, long errors, BigInteger costNanosUsd) {}

    /** The latest first. */
    record ListTraces(UsageFilter filter, PageRequest page) implements Query<Page<TraceSummary>> {}

    record GetTrace(TenantId tenantId, Owner reach, String traceId) implements Query<Trace> {}
}
