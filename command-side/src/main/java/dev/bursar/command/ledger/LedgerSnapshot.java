package dev.bursar.command.ledger;

import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stored;
import java.time.Instant;
import java.util.List;

/** A ledger's whole state. Raise the revision on any change: an older snapshot is then passed over, not misread. */
@Stored(value = "LedgerSnapshot", revision = 3)
public record LedgerSnapshot(
        List<Counters.Columns> counters,
        List<Hold> open,
        List<Hold> expired,
        List<RequestId> ended,
        List<RequestId> adjusted,
        List<Breakers.Run> failures,
        long repricings,
        Instant tidiedAt) {
    static final LedgerSnapshot EMPTY =
            new LedgerSnapshot(List.of(), List.of(), List.of(), List.of(), List.of(), List.of(), 0, Instant.EPOCH);
}
