package dev.bursar.kernel.usage;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Selects a tenant's calls by when they began, from inclusive and to exclusive, and by their dimensions and metadata. */
public record UsageFilter(
        TenantId tenantId,
        @Nullable Instant from,
        @Nullable Instant to,
        Map<UsageDimension, String> equalTo,
        Labels metadata) {
    public static UsageFilter within(TenantId tenantId, Owner reach) {
        Map<UsageDimension, String> equalTo = new EnumMap<>(UsageDimension.class);
        Optional.ofNullable(reach.workspaceId()).ifPresent(id -> equalTo.put(UsageDimension.WORKSPACE_ID, id.value()));
        Optional.ofNullable(reach.memberId()).ifPresent(id -> equalTo.put(UsageDimension.MEMBER_ID, id.value()));
        return new UsageFilter(tenantId, null, null, equalTo, Labels.NONE);
    }

    public UsageFilter between(@Nullable Instant start, @Nullable Instant end) {
        return new UsageFilter(tenantId, start, end, equalTo, metadata);
    }

    public UsageFilter with(UsageDimension dimension, String value) {
        Map<UsageDimension, String> more = new HashMap<>(equalTo);
        more.put(dimension, value);
        return new UsageFilter(tenantId, from, to, more, metadata);
    }
}
