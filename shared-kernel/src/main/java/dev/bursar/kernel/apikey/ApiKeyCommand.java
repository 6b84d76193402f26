package dev.bursar.kernel.apikey;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.Secret;
import java.time.Duration;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

public sealed interface ApiKeyCommand extends Command {
    record IssueApiKey(Stamp stamp, ApiKeyId id, Owner owner, ApiKeySettings settings, KeyDigest digest)
            implements ApiKeyCommand {}

    record UpdateApiKey(
            Stamp stamp,
            @TargetAggregateIdentifier ApiKeyId id,
            @TargetAggregateVersion long expectedVersion,
            ApiKeySettings settings)
            implements ApiKeyCommand {}

    /** @param transition how long the old secret keeps working; zero ends every older secret at once */
    record RotateApiKey(
            Stamp stamp,
            @TargetAggregateIdentifier ApiKeyId id,
            @TargetAggregateVersion long expectedVersion,
            KeyDigest digest,
            Duration transition)
            implements ApiKeyCommand {}

    /** Ignored unless the key's policy says that it is time. */
    record RotateApiKeyIfDue(
            Stamp stamp, @TargetAggregateIdentifier ApiKeyId id, Secret secret) implements ApiKeyCommand {}

    /** Destroys the vault's copy of a scheduled rotation's secret, which the sender is about to show. */
    record CollectApiKeySecret(
            Stamp stamp,
            @TargetAggregateIdentifier ApiKeyId id,
            @TargetAggregateVersion long expectedVersion) implements ApiKeyCommand {}

    record WarnOfApiKeyDeadline(
            Stamp stamp, @TargetAggregateIdentifier ApiKeyId id, ApiKeyEvent.Deadline deadline)
            implements ApiKeyCommand {}

    record SetApiKeyBlocked(
            Stamp stamp,
            @TargetAggregateIdentifier ApiKeyId id,
            @TargetAggregateVersion long expectedVersion,
            boolean blocked)
            implements ApiKeyCommand {}

    record RevokeApiKey(
            Stamp stamp,
            @TargetAggregateIdentifier ApiKeyId id,
            @TargetAggregateVersion long expectedVersion) implements ApiKeyCommand {}
}
