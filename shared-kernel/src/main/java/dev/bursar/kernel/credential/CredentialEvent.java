package dev.bursar.kernel.credential;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface CredentialEvent extends Event {
    CredentialId credentialId();

    @Stored("CredentialCreated")
    record CredentialCreated(
            Stamp stamp,
            CredentialId credentialId,
            String provider,
            Purpose purpose,
            String name,
            CredentialSettings settings,
            int keyVersion,
            String keyFingerprint,
            boolean validated)
            implements CredentialEvent {}

    @Stored("CredentialUpdated")
    record CredentialUpdated(Stamp stamp, CredentialId credentialId, CredentialSettings settings)
            implements CredentialEvent {}

    @Stored("KeyRotated")
    record KeyRotated(Stamp stamp, CredentialId credentialId, int keyVersion, String keyFingerprint, boolean validated)
            implements CredentialEvent {}

    @Stored("CredentialRevoked")
    record CredentialRevoked(Stamp stamp, CredentialId credentialId) implements CredentialEvent {}
}
