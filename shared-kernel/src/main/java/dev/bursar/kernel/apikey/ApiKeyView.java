package dev.bursar.kernel.apikey;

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
    public enum Status implements WireName {
        ACTIVE,
        BLOCKED,
        REVOKED
    }

    /** @param uncollectedVersion set while the vault holds a scheduled rotation's secret */
    public record Key(
            String keyFingerprint,
            @Nullable Instant lastRotatedAt,
            @Nullable Instant keyTransitionExpiresAt,
            @Nullable Integer uncollectedVersion) {}
}
