package dev.bursar.kernel.tenant;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.plan.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

public interface TenantQuery {
    record GetTenant(TenantId id) implements Query<TenantView> {}

    record ListTenants(
            boolean includeDeleted,
            @Nullable Mode mode,
            @Nullable String plan,
            PageRequest page) implements Query<Page<TenantView>> {}

    record ListExistingTenants(List<TenantId> ids) implements Query<List<TenantId>> {}

    /** Those that accept tokens of one of these issuers, in the order in which they began to. */
    record ListTenantsOfIssuers(List<String> issuers) implements Query<List<TenantView>> {}

    record GetTenantSetup(TenantId id) implements Query<TenantSetup> {}
}
