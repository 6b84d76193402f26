package dev.bursar.query.apikey;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.apikey.ApiKeyEvent;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyBlocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyIssued;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRevoked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeySecretCollected;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUnblocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUpdated;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.ApiKeyView;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How an API key's view follows from its events. */
final class ApiKeyFold {
    private ApiKeyFold() {}

    static ApiKeyView next(@Nullable ApiKeyView previous, ApiKeyEvent event, long version) {
        Instant at = event.stamp().at();
        if (event instanceof ApiKeyIssued issued) {
            return new ApiKeyView(
                    issued.apiKeyId(),
                    issued.owner(),
                    issued.settings(),
                    new ApiKeyView.Key(issued.digest().fingerprint(), null, null, null),
                    ApiKeyView.Status.ACTIVE,
                    at,
                    at,
                    version);
        }
        ApiKeyView view = requireNonNull(previous);
        return new ApiKeyView(
                view.id(),
                view.owner(),
                settingsAfter(event, view.settings()),
                keyAfter(event, view.key()),
                statusAfter(event, view.status()),
                view.createdAt(),
                at,
                version);
    }

    private static ApiKeySettings settingsAfter(ApiKeyEvent event, ApiKeySettings before) {
        if (event instanceof ApiKeyRotated rotated) {
            return before.withNextRotationAt(rotated.nextRotationAt());
        }
        return event instanceof ApiKeyUpdated updated ? updated.settings() : before;
    }

    private static ApiKeyView.Key keyAfter(ApiKeyEvent event, ApiKeyView.Key before) {
        if (event instanceof ApiKeyRotated rotated) {
            Instant at = event.stamp().at();
            return new ApiKeyView.Key(
                    rotated.digest().fingerprint(),
                    at,
                    requireNonNullElse(rotated.transitionEndsAt(), at),
                    rotated.uncollectedVersion());
        }
        return event instanceof ApiKeySecretCollected || event instanceof ApiKeyRevoked
                ? new ApiKeyView.Key(
                        before.keyFingerprint(), before.lastRotatedAt(), before.keyTransitionExpiresAt(), null)
                : before;
    }

    private static ApiKeyView.Status statusAfter(ApiKeyEvent event, ApiKeyView.Status before) {
        if (event instanceof ApiKeyBlocked) {
            return ApiKeyView.Status.BLOCKED;
        }
        if (event instanceof ApiKeyUnblocked) {
            return ApiKeyView.Status.ACTIVE;
        }
        return event instanceof ApiKeyRevoked ? ApiKeyView.Status.REVOKED : before;
    }
}
