package dev.bursar.kernel.incident;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import org.jspecify.annotations.Nullable;

public interface IncidentQuery {
    /** Newest first; of all tenants if none is given. */
    record ListIncidents(
            @Nullable TenantId tenantId, @Nullable String code, PageRequest page)
            implements Query<Page<IncidentView>> {}
}
