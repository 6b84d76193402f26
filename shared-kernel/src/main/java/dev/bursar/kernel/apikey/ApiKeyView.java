package dev.bursar.kernel.apikey;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.View;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

public record ApiKeyView(
        ApiKeyId id,
        @JsonUnwrapped Owner owner,
        @JsonUnwrapped ApiKeySettings settings,
        @JsonUnwrapped Key key,
        Status status,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {
    /** No view is stored as expired, which follows from the time. */
    public enum Status implements WireName {
        ACTIVE,
        BLOCKED,
        REVOKED,
        EXPIRED
    }

    public Status statusAt(Instant now) {
        return status == Status.ACTIVE && !now.isBefore(requireNonNullElse(settings.expiresAt(), Instant.MAX))
                ? Status.EXPIRED
                : status;
    }

    /** @param uncollectedVersion set while the vault holds a scheduled rotation's secret */
    public record Key(
            String keyFingerprint,
            @Nullable Instant lastRotatedAt,
            @Nullable Instant keyTransitionExpiresAt,
            @Nullable Integer uncollectedVersion) {}
}
