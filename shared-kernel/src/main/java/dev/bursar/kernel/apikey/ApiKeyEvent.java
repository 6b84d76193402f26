package dev.bursar.kernel.apikey;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

public sealed interface ApiKeyEvent extends Event {
    ApiKeyId apiKeyId();

    @Stored("ApiKeyIssued")
    record ApiKeyIssued(Stamp stamp, ApiKeyId apiKeyId, ApiKeySettings settings, KeyDigest digest)
            implements ApiKeyEvent {}

    @Stored("ApiKeyUpdated")
    record ApiKeyUpdated(Stamp stamp, ApiKeyId apiKeyId, ApiKeySettings settings) implements ApiKeyEvent {}

    /** @param transitionEndsAt when the previous secret stops working; null if all older secrets end at once */
    @Stored("ApiKeyRotated")
    record ApiKeyRotated(
            Stamp stamp,
            ApiKeyId apiKeyId,
            KeyDigest digest,
            @Nullable Instant transitionEndsAt) implements ApiKeyEvent {}

    @Stored("ApiKeyBlocked")
    record ApiKeyBlocked(Stamp stamp, ApiKeyId apiKeyId) implements ApiKeyEvent {}

    @Stored("ApiKeyUnblocked")
    record ApiKeyUnblocked(Stamp stamp, ApiKeyId apiKeyId) implements ApiKeyEvent {}

    @Stored("ApiKeyRevoked")
    record ApiKeyRevoked(Stamp stamp, ApiKeyId apiKeyId) implements ApiKeyEvent {}
}
