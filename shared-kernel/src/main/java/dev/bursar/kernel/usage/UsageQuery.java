package dev.bursar.kernel.usage;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

public interface UsageQuery {
    enum Granularity implements WireName {
        HOUR,
        DAY,
        MONTH
    }

    /** @param metadataKeys names in the calls' metadata, which group like dimensions */
    record Grouping(
            List<UsageDimension> dimensions,
            List<String> metadataKeys,
            @Nullable Granularity granularity,
            ZoneId timezone) {
        public static Grouping by(UsageDimension... dimensions) {
            return new Grouping(List.of(dimensions), List.of(), null, ZoneId.of("UTC"));
        }

        /** The fields of a row of totals that name its group. */
        public List<String> names() {
            return Stream.concat(
                            dimensions.stream().map(UsageDimension::wireName),
                            metadataKeys.stream().map(key -> Matching.METADATA + key))
                    .toList();
        }
    }

    /** Each part is null for any. A call that tried a credential and went on to another has used both. */
    record Narrowing(
            @Nullable RequestId requestId,
            @Nullable String traceId,
            @Nullable CredentialId usedCredential,
            @Nullable Integer credentialVersion) {
        public static final Narrowing NONE = new Narrowing(null, null, null, null);
    }

    /** Newest first. */
    record ListUsageRecords(UsageFilter filter, Narrowing narrowing, PageRequest page)
            implements Query<Page<UsageRecord>> {}

    /** Oldest first, and without what only the events have: the price and the provider's own report. */
    record ScanUsageRecords(UsageFilter filter, PageRequest page) implements Query<Page<ScannedCall>> {}

    /** @param attempts what the record adds up, each with its own destination; empty if the call had no earlier charge */
    record ScannedCall(UsageRecord record, List<UsageRecord> attempts) {}

    /** @param counters those of money that the call was charged to, and that have not been reset or dropped since */
    record ChargedCall(UsageRecord record, List<Posting> counters) {}

    /** @param repricings how many of the tenant's the calls are known to include */
    record ChargedCalls(long repricings, Page<ChargedCall> calls) {}

    record ListChargedCalls(UsageFilter filter, PageRequest page) implements Query<ChargedCalls> {}

    /** Refuses if some of the calls' records are no longer kept. */
    record CountRecords(UsageFilter filter) implements Query<Long> {}

    record SumUsage(UsageFilter filter, Grouping grouping, PageRequest page) implements Query<Page<UsageTotals>> {
        /** The hourly rollup lacks metadata and some dimensions, so such a sum reads every call's record. */
        public boolean needsRecords() {
            return !filter.metadata().values().isEmpty()
                    || !grouping.metadataKeys().isEmpty()
                    || !UsageDimension.rolledUp().containsAll(filter.equalTo().keySet())
                    || !UsageDimension.rolledUp().containsAll(grouping.dimensions());
        }
    }

    /** When each of these credentials or API keys last made a call. One that never has is left out. */
    record GetLastUses(List<String> ids) implements Query<Map<String, Instant>> {}

    record ListTenantsWithHolds() implements Query<List<TenantId>> {}

    /** Over all tenants. */
    record Census(long openHolds, long activeCredentials, long invalidCredentials) {}

    record GetCensus() implements Query<Census> {}
}
