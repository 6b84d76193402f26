package dev.bursar.edge.access;

import dev.bursar.edge.routing.Routes;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.plan.Terms;

/** An authenticated key or token, with its tenant's configuration and the operator's. */
public record Caller(Access access, TenantConfig tenant, PlatformConfig platform) {

    /** Through the credentials that this caller may use. */
    public Routes routes() {
        return new Routes(
                tenant.routes(),
                access.owner(),
                platform.offers(),
                tenant.view().standing().mode());
    }

    public Terms terms() {
        return platform.termsOf(tenant.view());
    }
}
