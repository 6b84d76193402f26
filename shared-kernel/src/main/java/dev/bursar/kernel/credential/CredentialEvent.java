package dev.bursar.kernel.credential;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import dev.bursar.kernel.reference.SecretMapping;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

public sealed interface CredentialEvent extends Event {
    CredentialId credentialId();

    sealed interface RoutingChanged extends CredentialEvent {}

    /** Begins a version of the key. */
    sealed interface KeySet extends CredentialEvent {
        int keyVersion();

        String keyFingerprint();

        boolean validated();

        /** Null if the key is in the vault. */
        @Nullable
        List<SecretMapping> secretMappings();
    }

    @Stored("CredentialCreated")
    record CredentialCreated(
            Stamp stamp,
            CredentialId credentialId,
            Owner owner,
            String provider,
            Purpose purpose,
            String name,
            CredentialSettings settings,
            int keyVersion,
            String keyFingerprint,
            boolean validated,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            List<SecretMapping> secretMappings)
            implements KeySet {
        public CredentialCreated {
            owner = Owner.orTenant(owner);
        }
    }

    @Stored("CredentialUpdated")
    record CredentialUpdated(Stamp stamp, CredentialId credentialId, CredentialSettings settings)
            implements CredentialEvent {}

    @Stored("FailoverChainChanged")
    record FailoverChainChanged(Stamp stamp, CredentialId credentialId, List<CredentialId> failoverChain)
            implements RoutingChanged {}

    @Stored("RoleModelsChanged")
    record RoleModelsChanged(Stamp stamp, CredentialId credentialId, Map<String, String> roleModels)
            implements RoutingChanged {}

    @Stored("RoleCostLimitsChanged")
    record RoleCostLimitsChanged(Stamp stamp, CredentialId credentialId, Map<String, Long> roleCostLimits)
            implements RoutingChanged {}

    @Stored("KeyRotated")
    record KeyRotated(
            Stamp stamp,
            CredentialId credentialId,
            int keyVersion,
            String keyFingerprint,
            boolean validated,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            List<SecretMapping> secretMappings)
            implements KeySet {}

    /** @param errorKind null if the provider accepted the key, which makes an invalid credential active again */
    @Stored("CredentialValidated")
    record CredentialValidated(
            Stamp stamp, CredentialId credentialId, int keyVersion, KeyCheck.@Nullable ErrorKind errorKind)
            implements CredentialEvent {}

    @Stored("CredentialMarkedInvalid")
    record CredentialMarkedInvalid(Stamp stamp, CredentialId credentialId, int keyVersion) implements CredentialEvent {}

    /** The key's ciphertext did not decrypt. This also makes the credential invalid. */
    @Stored("CredentialTamperingSuspected")
    record CredentialTamperingSuspected(Stamp stamp, CredentialId credentialId, int keyVersion)
            implements CredentialEvent {}

    @Stored("StaleKeyNoticed")
    record StaleKeyNoticed(Stamp stamp, CredentialId credentialId, int keyVersion, Staleness staleness)
            implements CredentialEvent {}

    @Stored("CredentialRevoked")
    record CredentialRevoked(Stamp stamp, CredentialId credentialId) implements CredentialEvent {}
}
