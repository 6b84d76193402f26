package dev.bursar.edge.access;

import dev.bursar.edge.routing.Routes;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;

/** An authenticated key or token, and its tenant's configuration. */
public record Caller(Access access, TenantConfig tenant) {
    public void requireModel(String model) {
        if (!access.rights().allowsModel(model)) {
            throw new Refusal(ErrorCode.MODEL_NOT_ALLOWED, "The API key may not use the model " + model + ".");
        }
    }

    /** Through the credentials that this caller may use. */
    public Routes routes() {
        return tenant.routesOf(access.owner());
    }
}
