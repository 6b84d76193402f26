package dev.bursar.kernel.apikey;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

public sealed interface ApiKeyEvent extends Event {
    ApiKeyId apiKeyId();

    enum RotationMode implements WireName {
        MANUAL,
        AUTO
    }

    enum Deadline implements WireName {
        ROTATION,
        TRANSITION_END
    }

    @Stored("ApiKeyIssued")
    record ApiKeyIssued(Stamp stamp, ApiKeyId apiKeyId, Owner owner, ApiKeySettings settings, KeyDigest digest)
            implements ApiKeyEvent {
        public ApiKeyIssued {
            owner = Owner.orTenant(owner);
        }
    }

    @Stored("ApiKeyUpdated")
    record ApiKeyUpdated(Stamp stamp, ApiKeyId apiKeyId, ApiKeySettings settings) implements ApiKeyEvent {}

    /**
     * @param transitionEndsAt when the previous secret stops working; null if all older secrets end at once
     * @param uncollectedVersion for a scheduled rotation, the version under which the vault holds the new secret
     */
    @Stored("ApiKeyRotated")
    record ApiKeyRotated(
            Stamp stamp,
            ApiKeyId apiKeyId,
            RotationMode rotationMode,
            KeyDigest digest,
            @Nullable String oldKeyFingerprint,
            @Nullable Instant transitionEndsAt,
            @Nullable Instant nextRotationAt,
            @Nullable Integer uncollectedVersion)
            implements ApiKeyEvent {
        public ApiKeyRotated {
            rotationMode = requireNonNullElse(rotationMode, RotationMode.MANUAL);
        }
    }

    @Stored("ApiKeySecretCollected")
    record ApiKeySecretCollected(Stamp stamp, ApiKeyId apiKeyId) implements ApiKeyEvent {}

    @Stored("ApiKeyDeadlineNoticed")
    record ApiKeyDeadlineNoticed(Stamp stamp, ApiKeyId apiKeyId, Deadline deadline, Instant dueAt)
            implements ApiKeyEvent {}

    @Stored("ApiKeyBlocked")
    record ApiKeyBlocked(Stamp stamp, ApiKeyId apiKeyId) implements ApiKeyEvent {}

    @Stored("ApiKeyUnblocked")
    record ApiKeyUnblocked(Stamp stamp, ApiKeyId apiKeyId) implements ApiKeyEvent {}

    @Stored("ApiKeyRevoked")
    record ApiKeyRevoked(Stamp stamp, ApiKeyId apiKeyId) implements ApiKeyEvent {}
}
