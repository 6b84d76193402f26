package dev.bursar.kernel.limit;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.tenant.TenantId;

/** @param within where in the tenant the owner is */
public record LimitOwner(OwnerType type, String id, Owner within) {
    public static LimitOwner of(TenantId tenantId) {
        return new LimitOwner(OwnerType.TENANT, tenantId.value(), Owner.TENANT);
    }
}
