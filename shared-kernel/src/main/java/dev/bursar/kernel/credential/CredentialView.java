package dev.bursar.kernel.credential;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantSettings;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

public record CredentialView(
        CredentialId id,
        @JsonUnwrapped Owner owner,
        String provider,
        Purpose purpose,
        String name,
        @JsonUnwrapped CredentialSettings settings,
        @JsonUnwrapped CredentialRouting routing,
        @JsonUnwrapped Key key,
        Status status,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {
    private static final String CONFIG_PREFIX = "config-";

    /** Views are stored as active, invalid or revoked. The other two follow from settings and the time. */
    public enum Status implements WireName {
        ACTIVE,
        INVALID,
        REVOKED,
        INACTIVE,
        EXPIRED
    }

    /** @param lastValidatedAt when the provider last confirmed this key */
    public record Key(
            int keyVersion,
            String keyFingerprint,
            Instant keySetAt,
            @Nullable Instant lastValidatedAt,
            KeyCheck.@Nullable ErrorKind lastValidationError,
            @Nullable List<SecretMapping> secretMappings) {
        /** A mapped key is rotated in its own manager, and one too short for a fingerprint is a local server's placeholder. */
        public boolean ages() {
            return secretMappings == null && !keyFingerprint.equals(Secret.NO_FINGERPRINT);
        }
    }

    /** The name of one that was made from a key in a config. Nobody can choose it, since it has the credential's own id. */
    public static String nameInConfig(CredentialId id) {
        return CONFIG_PREFIX + id;
    }

    public boolean belongsToConfig() {
        return name.startsWith(CONFIG_PREFIX) && name.equals(nameInConfig(id));
    }

    public SecretRef secretRef(TenantId tenantId) {
        return SecretRef.of(tenantId, id, key.keyVersion());
    }

    public @Nullable Instant expiresAt(TenantSettings tenant) {
        return tenant.expireStaleKeys() && key.ages() ? Staleness.EXPIRED.reachedBy(key.keySetAt()) : null;
    }

    /** With the status that its tenant sees. */
    public CredentialView at(Instant now, TenantSettings tenant) {
        if (status == Status.REVOKED) {
            return this;
        }
        Status shown = now.isBefore(requireNonNullElse(expiresAt(tenant), Instant.MAX)) ? status : Status.EXPIRED;
        return new CredentialView(
                id,
                owner,
                provider,
                purpose,
                name,
                settings,
                routing,
                key,
                settings.enabled() ? shown : Status.INACTIVE,
                createdAt,
                updatedAt,
                version);
    }
}
