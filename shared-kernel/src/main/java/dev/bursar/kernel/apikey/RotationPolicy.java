package dev.bursar.kernel.apikey;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.limit.Period;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * When Bursar rotates a key by itself.
 *
 * @param rotationPeriod null for a single rotation
 * @param nextRotationAt null once a single rotation is done
 */
public record RotationPolicy(
        @Nullable Cycle rotationPeriod, @Nullable Instant nextRotationAt, long keyTransitionPeriodMs) {

    public static final Duration WARNING = Duration.ofHours(24);

    public enum Cycle implements WireName {
        WEEKLY,
        MONTHLY;

        /** The next Monday, or first of a month, at midnight UTC. */
        public Instant after(Instant time) {
            return requireNonNull((this == WEEKLY ? Period.WEEKLY : Period.MONTHLY)
                    .windowAt(time)
                    .until());
        }

        public Duration shortest() {
            return Duration.ofDays(this == WEEKLY ? 7 : 28);
        }
    }

    public Duration transition() {
        return Duration.ofMillis(keyTransitionPeriodMs);
    }

    public @Nullable Instant nextAfterRotationAt(Instant now) {
        if (nextRotationAt != null && nextRotationAt.isAfter(now)) {
            return nextRotationAt;
        }
        return rotationPeriod == null ? null : rotationPeriod.after(now);
    }
}
