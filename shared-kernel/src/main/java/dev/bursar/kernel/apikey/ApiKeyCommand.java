package dev.bursar.kernel.apikey;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import java.time.Duration;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

public sealed interface ApiKeyCommand extends Command {
    record IssueApiKey(Stamp stamp, ApiKeyId id, ApiKeySettings settings, KeyDigest digest) implements ApiKeyCommand {}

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
