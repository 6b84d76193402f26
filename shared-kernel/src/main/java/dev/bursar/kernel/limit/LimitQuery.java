package dev.bursar.kernel.limit;

import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;

public interface LimitQuery {
    record GetLimit(TenantId tenantId, LimitKind kind, LimitId id) implements Query<LimitView> {}

    record GetLimitStanding(TenantId tenantId, LimitKind kind, LimitId id) implements Query<LimitStanding> {}

    record ListLimitStandings(TenantId tenantId, Sight sight, LimitKind kind, PageRequest page)
            implements Query<Page<LimitStanding>> {}
}
