package dev.bursar.kernel.tenant;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;

public interface TenantQuery {
    record GetTenant(TenantId id) implements Query<TenantView> {}

    record ListTenants(PageRequest page) implements Query<Page<TenantView>> {}

    record GetTenantSetup(TenantId id) implements Query<TenantSetup> {}
}
