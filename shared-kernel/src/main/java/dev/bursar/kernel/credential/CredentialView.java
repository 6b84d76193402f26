package dev.bursar.kernel.credential;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

public record CredentialView(
        CredentialId id,
        String provider,
        Purpose purpose,
        String name,
        @JsonUnwrapped CredentialSettings settings,
        @JsonUnwrapped Key key,
        Status status,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {
    public enum Status implements WireName {
        ACTIVE,
        REVOKED
    }

    public record Key(
            int keyVersion,
            String keyFingerprint,
            Instant keySetAt,
            @Nullable Instant lastValidatedAt) {}

    public SecretRef secretRef(TenantId tenantId) {
        return SecretRef.of(tenantId, id, key.keyVersion());
    }
}
