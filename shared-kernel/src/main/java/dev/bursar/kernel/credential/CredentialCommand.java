package dev.bursar.kernel.credential;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.Secret;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;
import org.jspecify.annotations.Nullable;

public sealed interface CredentialCommand extends Command {
    /** @param validated whether the provider has just accepted this key */
    record NewKey(Secret secret, boolean validated) {}

    record CreateCredential(
            Stamp stamp,
            CredentialId id,
            String provider,
            Purpose purpose,
            String name,
            CredentialSettings settings,
            NewKey key)
            implements CredentialCommand {}

    /** Changes the settings, rotates the key, or both. */
    record UpdateCredential(
            Stamp stamp,
            @TargetAggregateIdentifier CredentialId id,
            @TargetAggregateVersion long expectedVersion,
            CredentialSettings settings,
            @Nullable NewKey key)
            implements CredentialCommand {}

    record RevokeCredential(
            Stamp stamp,
            @TargetAggregateIdentifier CredentialId id,
            @TargetAggregateVersion long expectedVersion) implements CredentialCommand {}
}
