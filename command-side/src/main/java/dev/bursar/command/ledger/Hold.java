package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import java.util.List;

/** What was reserved for one call. */
record Hold(Stamp reserved, Call call, Destination destination, List<Posting> postings, Instant expiresAt) {
    Hold until(Instant time) {
        return new Hold(reserved, call, destination, postings, time);
    }

    List<Posting> releases() {
        return postings.stream().map(Posting::released).toList();
    }
}
