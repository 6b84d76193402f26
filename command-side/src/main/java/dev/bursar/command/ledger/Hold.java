package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** What was reserved for one call. */
record Hold(Stamp reserved, Call call, Destination destination, List<Posting> postings, Instant expiresAt) {
    Hold until(Instant time) {
        return new Hold(reserved, call, destination, postings, time);
    }

    Hold movedTo(Destination target, List<Posting> held) {
        return new Hold(reserved, call, target, held, expiresAt);
    }

    Optional<Posting> postingOn(LimitRule rule) {
        return postings.stream()
                .filter(posting -> posting.counter().limitId().equals(rule.limitId())
                        && Objects.equals(posting.counter().group(), rule.group()))
                .findFirst();
    }

    List<Posting> releases() {
        return postings.stream().map(Posting::released).toList();
    }
}
