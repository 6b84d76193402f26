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

    /** The tenant that has accepted this issuer, for one of these audiences, for longest. */
    record GetTenantOfIssuer(String issuer, List<String> audiences) implements Query<TenantId> {}

    record GetTenantSetup(TenantId id) implements Query<TenantSetup> {}
}
