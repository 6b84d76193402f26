package dev.bursar.control.apikey;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.limit.KeyShorthands;
import dev.bursar.kernel.access.CallDefaults;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.access.Rights;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.apikey.RotationPolicy;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.View;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An API key as the API shows it. */
record ShownKey(
        ApiKeyId id,
        @JsonUnwrapped Owner owner,
        String name,
        @JsonUnwrapped Rights rights,
        @JsonUnwrapped KeyShorthands.Shown limits,
        CallDefaults defaults,
        @Nullable Policy rotationPolicy,
        List<String> alertEmails,
        String keyFingerprint,
        @Nullable Instant lastRotatedAt,
        @Nullable Instant keyTransitionExpiresAt,
        boolean secretAwaitsCollection,
        ApiKeyView.Status status,
        @Nullable Instant lastUsedAt,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {
    enum PolicyStatus implements WireName {
        ACTIVE,
        ENDED
    }

    record Policy(@JsonUnwrapped RotationPolicy policy, PolicyStatus status) {}

    /** The answers that show a key's secret, each of them once. */
    record WithSecret(@JsonUnwrapped ShownKey view, String key) implements View {
        @Override
        public long version() {
            return view.version();
        }

        @Override
        public String toString() {
            return view.toString();
        }
    }

    static ShownKey of(
            ApiKeyView view,
            Instant now,
            KeyShorthands.Shown limits,
            List<String> alertEmails,
            @Nullable Instant lastUsedAt) {
        ApiKeySettings settings = view.settings();
        ApiKeyView.Key key = view.key();
        Policy policy = settings.rotationPolicy() == null
                ? null
                : new Policy(
                        settings.rotationPolicy(),
                        settings.nextRotationAt() == null || view.status() == ApiKeyView.Status.REVOKED
                                ? PolicyStatus.ENDED
                                : PolicyStatus.ACTIVE);
        return new ShownKey(
                view.id(),
                view.owner(),
                settings.name(),
                settings.rights(),
                limits,
                settings.defaults(),
                policy,
                alertEmails,
                key.keyFingerprint(),
                key.lastRotatedAt(),
                key.keyTransitionExpiresAt(),
                key.uncollectedVersion() != null,
                view.statusAt(now),
                lastUsedAt,
                view.createdAt(),
                view.updatedAt(),
                view.version());
    }
}
