package dev.bursar.kernel.plan;

import dev.bursar.kernel.json.WireName;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** @param validUntil null while there is none */
public record Subscription(Status status, @Nullable Instant validUntil) {
    public static final Subscription NONE = new Subscription(Status.NONE, null);

    public enum Status implements WireName {
        NONE,
        ACTIVE,
        PAST_DUE,
        CANCELED,
        EXPIRED
    }

    public Status statusAt(Instant now) {
        return status == Status.ACTIVE && (validUntil == null || !now.isBefore(validUntil)) ? Status.EXPIRED : status;
    }
}
