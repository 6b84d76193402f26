package dev.bursar.kernel.reference;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;
import org.jspecify.annotations.Nullable;

public sealed interface SecretReferenceCommand extends Command {
    record NewAuth(AuthMethod method, AuthConfig config) {}

    record CreateSecretReference(
            Stamp stamp, SecretReferenceId id, String slug, SecretReferenceSettings settings, NewAuth auth)
            implements SecretReferenceCommand {}

    record UpdateSecretReference(
            Stamp stamp,
            @TargetAggregateIdentifier SecretReferenceId id,
            @TargetAggregateVersion long expectedVersion,
            SecretReferenceSettings settings,
            @Nullable NewAuth auth)
            implements SecretReferenceCommand {}

    record DeleteSecretReference(
            Stamp stamp,
            @TargetAggregateIdentifier SecretReferenceId id,
            @TargetAggregateVersion long expectedVersion) implements SecretReferenceCommand {}
}
