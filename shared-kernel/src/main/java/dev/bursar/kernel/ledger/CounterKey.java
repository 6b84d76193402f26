package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.LimitId;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Names one counter, by its limit, its group and the start of its window. So nothing ever has to be reset. */
public record CounterKey(
        LimitId limitId,
        @Nullable String group,
        Instant from,
        @Nullable Instant until) {
    private static final Duration SHORTEST_DAY = Duration.ofHours(22);

    /** Null for ever. A counter that could roll over outlasts the window after its own. */
    public @Nullable Instant neededUntil() {
        if (until == null || group != null) {
            return until;
        }
        Duration length = Duration.between(from, until);
        return length.compareTo(SHORTEST_DAY) < 0 ? until : until.plus(length.multipliedBy(2));
    }
}
