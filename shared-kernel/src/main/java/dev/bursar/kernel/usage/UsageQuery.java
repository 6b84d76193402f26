package dev.bursar.kernel.usage;

import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

public interface UsageQuery {
    enum Granularity implements WireName {
        HOUR,
        DAY,
        MONTH
    }

    record ListUsageRecords(UsageFilter filter, @Nullable RequestId requestId, PageRequest page)
            implements Query<Page<UsageRecord>> {}

    record SumUsage(
            UsageFilter filter,
            List<UsageDimension> groupBy,
            @Nullable Granularity granularity,
            PageRequest page) implements Query<Page<UsageTotals>> {}

    /** When each of these credentials or API keys last made a call. One that never has is left out. */
    record GetLastUses(List<String> ids) implements Query<Map<String, Instant>> {}

    record ListTenantsWithHolds() implements Query<List<TenantId>> {}
}
