package dev.bursar.kernel.audit;

import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.model.ModelId;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.UsageFilter;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

public interface AuditQuery {
    /** Each part is null for any. The time is from inclusive and to exclusive. */
    record AuditFilter(
            @Nullable Instant from,
            @Nullable Instant to,
            @Nullable String type,
            @Nullable String actor,
            @Nullable String requestId,
            @Nullable ResourceType resourceType,
            @Nullable String resourceId) {
        public static AuditFilter about(ResourceType type, String id) {
            return new AuditFilter(null, null, null, null, null, type, id);
        }
    }

    record ListAuditEntries(TenantId tenantId, AuditFilter filter, boolean oldestFirst, PageRequest page)
            implements Query<Page<AuditEntry>> {}

    record GetApiKeyAsOf(TenantId tenantId, ApiKeyId id, Instant asOf) implements Query<ApiKeyView> {}

    record GetModelAsOf(TenantId tenantId, ModelId id, Instant asOf) implements Query<ModelView> {}

    /** With what had been used and held at that instant. */
    record GetLimitAsOf(TenantId tenantId, LimitKind kind, LimitId id, Instant asOf) implements Query<LimitStanding> {}

    /** Of the owner's limits, those that existed at that instant. */
    record ListLimitsAsOf(TenantId tenantId, String ownerId, Instant asOf) implements Query<List<LimitView>> {}

    record ExplainCall(UsageFilter within, Sight sight, RequestId requestId) implements Query<CallExplanation> {}
}
