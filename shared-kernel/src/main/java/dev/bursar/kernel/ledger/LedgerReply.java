package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.LimitId;
import java.time.Duration;
import java.util.List;

public sealed interface LedgerReply {
    /**
     * The command has taken effect, now or earlier.
     *
     * @param limits for a new hold, each limit as it stood just before
     */
    record Accepted(List<Headroom> limits) implements LedgerReply {}

    /** The request has no hold that the command could act on, or has already ended. */
    record Ignored() implements LedgerReply {}

    /** The estimate does not fit, so nothing was reserved. Every limit that applies is listed. */
    record Refused(List<Headroom> limits) implements LedgerReply {}

    /** The call would need a new group's counter, and the tenant has as many as it may. */
    record Crowded(LimitId limitId, int mostGroups) implements LedgerReply {}

    /** The destination has failed too often in a row. */
    record Suspended(Duration remaining, int failures) implements LedgerReply {}
}
