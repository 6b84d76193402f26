package dev.bursar.kernel.ledger;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

public sealed interface LedgerReply {
    /** The command has taken effect, now or earlier. */
    record Accepted() implements LedgerReply {}

    /** The request has no hold that the command could act on, or has already ended. */
    record Ignored() implements LedgerReply {}

    /** The estimate does not fit, so nothing was reserved. Every limit that applies is listed. */
    record Refused(List<Headroom> limits) implements LedgerReply {}

    record Headroom(LimitRule rule, @Nullable Instant resetsAt, long used, long held) {
        public boolean fits(Amounts estimate) {
            return fitsOnceHoldsEnd(estimate) && estimate.of(rule.metric()) <= rule.cap() - used - held;
        }

        public boolean fitsOnceHoldsEnd(Amounts estimate) {
            return estimate.of(rule.metric()) <= rule.cap() - used;
        }
    }
}
