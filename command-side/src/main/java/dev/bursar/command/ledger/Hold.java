package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerEvent.AttemptSettled;
import dev.bursar.kernel.ledger.LedgerEvent.HoldMoved;
import dev.bursar.kernel.ledger.LedgerEvent.HoldRenewed;
import dev.bursar.kernel.ledger.LedgerEvent.UsageExpired;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReserved;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is reserved for one call.
 *
 * @param attempt the number of the attempt that it is for
 * @param attemptSettled whether that attempt has been charged already
 */
record Hold(
        Stamp reserved,
        Call call,
        Destination destination,
        List<Posting> postings,
        Instant expiresAt,
        int attempt,
        boolean attemptSettled,
        @Nullable Charge chargeIfExpired) {
    static Hold of(UsageReserved event) {
        return new Hold(
                event.stamp(),
                event.call(),
                event.destination(),
                event.postings(),
                event.expiresAt(),
                1,
                false,
                event.chargeIfExpired());
    }

    Hold after(HoldMoved event) {
        return new Hold(
                reserved,
                call,
                event.destination(),
                event.postings(),
                expiresAt,
                event.attempt(),
                false,
                event.chargeIfExpired());
    }

    Hold after(HoldRenewed event) {
        return new Hold(
                reserved,
                call,
                destination,
                less(event.movements()),
                event.expiresAt(),
                attempt,
                attemptSettled,
                event.chargeIfExpired());
    }

    Hold after(AttemptSettled event) {
        return new Hold(reserved, call, destination, less(event.postings()), expiresAt, attempt, true, null);
    }

    Hold after(UsageExpired event) {
        return new Hold(
                reserved, call, destination, postings, event.stamp().at(), attempt, attemptSettled, event.charge());
    }

    /** Whether both are one key's calls, or, with tokens, one user's. */
    boolean hasCallerOf(Call other) {
        return call.apiKeyId() == null
                ? other.apiKeyId() == null && Objects.equals(call.userId(), other.userId())
                : call.apiKeyId().equals(other.apiKeyId());
    }

    Optional<Posting> postingOn(LimitRule rule) {
        return postings.stream()
                .filter(posting -> posting.counter().limitId().equals(rule.limitId())
                        && Objects.equals(posting.counter().group(), rule.group()))
                .findFirst();
    }

    long heldOn(CounterKey counter) {
        return sumOfHeld(postings, counter);
    }

    /** Gives back what the estimate does not need. */
    List<Posting> excessOver(Amounts estimate) {
        return postings.stream()
                .filter(held -> held.held() > estimate.of(held.metric()))
                .map(held -> new Posting(
                        held.counter(), held.metric(), held.cap(), estimate.of(held.metric()) - held.held(), 0, null))
                .toList();
    }

    private List<Posting> less(List<Posting> released) {
        return postings.stream()
                .map(held -> new Posting(
                        held.counter(),
                        held.metric(),
                        held.cap(),
                        held.held() + sumOfHeld(released, held.counter()),
                        0,
                        null))
                .toList();
    }

    private static long sumOfHeld(List<Posting> postings, CounterKey counter) {
        long sum = 0;
        for (Posting posting : postings) {
            sum += posting.counter().equals(counter) ? posting.held() : 0;
        }
        return sum;
    }
}
