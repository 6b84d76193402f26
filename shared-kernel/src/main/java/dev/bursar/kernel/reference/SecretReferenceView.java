package dev.bursar.kernel.reference;

import dev.bursar.kernel.message.View;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;

public record SecretReferenceView(
        SecretReferenceId id,
        String slug,
        SecretReferenceSettings settings,
        MaskedAuth auth,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {
    public SecretRef authRef(TenantId tenantId) {
        return new SecretRef(tenantId, id.value(), auth.version());
    }
}
