package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerCommand.Ending;
import dev.bursar.kernel.ledger.LedgerCommand.SettleAttempt;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.AttemptSettled;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.ledger.LedgerEvent.UsageBooked;
import dev.bursar.kernel.ledger.LedgerEvent.UsageExpired;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReleased;
import dev.bursar.kernel.ledger.LedgerEvent.UsageSettled;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides what an ended attempt or call adds to its counters, and which alerts that sets off. */
record Settlements(Counters counters) {
    private static final Outcome UNKNOWN = Outcome.plain(CallStatus.EXPIRED, 0, null, 0);

    /** Errors and time are the call's as a whole, so they stay held. */
    List<LedgerEvent> settleAttempt(SettleAttempt command, Hold hold, Stamp stamp) {
        List<Posting> postings = hold.postings().stream()
                .filter(held -> held.metric() != Metric.ERRORS && held.metric() != Metric.LATENCY_MS)
                .map(held -> posting(held, -held.held(), usedOf(held, command.outcome(), command.charge(), Set.of())))
                .toList();
        return withCrossings(
                new AttemptSettled(
                        stamp,
                        hold.attempt(),
                        hold.call(),
                        hold.reserved().at(),
                        postings,
                        hold.destination(),
                        command.outcome(),
                        command.charge(),
                        overruns(postings)),
                command.watched());
    }

    /** @param afterExpiry whether the hold has expired, in which case this replaces the estimate that was booked then */
    List<LedgerEvent> end(Ending command, Hold hold, boolean afterExpiry, Stamp stamp) {
        // A node that never heard that its attempt was settled sends that charge again.
        Charge charge = command instanceof SettleUsage settle && !hold.attemptSettled() ? settle.charge() : null;
        List<Posting> postings = new ArrayList<>();
        boolean overrun = false;
        for (Posting held : hold.postings()) {
            long used = usedOf(held, command.outcome(), charge, command.counted());
            Posting posting = afterExpiry
                    ? posting(held, 0, used - usedOf(held, UNKNOWN, hold.chargeIfExpired(), Set.of()))
                    : posting(held, -held.held(), used);
            boolean timed = held.metric() == Metric.LATENCY_MS;
            overrun |= (!timed && used > held.held()) || ((timed || afterExpiry) && passesCap(posting));
            postings.add(posting);
        }
        Instant reservedAt = hold.reserved().at();
        return withCrossings(
                charge == null
                        ? new UsageReleased(
                                stamp,
                                hold.call(),
                                reservedAt,
                                postings,
                                command.destination(),
                                command.outcome(),
                                afterExpiry)
                        : new UsageSettled(
                                stamp,
                                hold.call(),
                                reservedAt,
                                postings,
                                command.destination(),
                                command.outcome(),
                                charge,
                                overrun,
                                afterExpiry),
                command.watched());
    }

    UsageExpired expire(Hold hold, Stamp now) {
        List<Posting> postings = hold.postings().stream()
                // Holds expire together, so none of them knows what its counter had before.
                .map(held -> new Posting(
                        held.counter(),
                        held.metric(),
                        held.cap(),
                        -held.held(),
                        usedOf(held, UNKNOWN, hold.chargeIfExpired(), Set.of()),
                        null))
                .toList();
        return new UsageExpired(
                new Stamp(now.tenantId(), now.actor(), hold.reserved().requestId(), now.at()),
                hold.call(),
                hold.reserved().at(),
                postings,
                hold.destination(),
                hold.chargeIfExpired(),
                overruns(postings));
    }

    /** A hold that has no request in it any more was counted with an earlier attempt. */
    private static long usedOf(Posting held, Outcome outcome, @Nullable Charge charge, Set<LimitId> counted) {
        if (held.metric() == Metric.REQUESTS) {
            return charge != null || counted.contains(held.counter().limitId()) ? held.held() : 0;
        }
        return outcome.usedOf(held.metric(), charge);
    }

    /** No counter goes below zero, though it may have been reset since an estimate was booked. */
    private Posting posting(Posting held, long heldChange, long used) {
        long before = counters.get(held.counter()).used();
        return new Posting(held.counter(), held.metric(), held.cap(), heldChange, Math.max(used, -before), before);
    }

    private static boolean overruns(List<Posting> postings) {
        return postings.stream().anyMatch(posting -> posting.used() > -posting.held());
    }

    /** Other calls' holds count, since they were admitted while this one had lost its own. */
    private boolean passesCap(Posting posting) {
        Tally now = counters.get(posting.counter());
        long heldByOthers = posting.metric() == Metric.LATENCY_MS ? 0 : now.held();
        return posting.used() > 0 && posting.used() > posting.cap() - now.used() - heldByOthers;
    }

    private List<LedgerEvent> withCrossings(UsageBooked booked, List<LimitRule> watched) {
        List<LedgerEvent> events = new ArrayList<>(List.of(booked));
        for (LimitRule rule : watched) {
            booked.postings().stream()
                    .filter(posting -> posting.counter().limitId().equals(rule.limitId()))
                    .forEach(posting -> addCrossings(rule, posting, booked.stamp(), events));
        }
        return events;
    }

    /** A level that has been reported is reported again if use had fallen below it, by a reset, a credit, a higher cap or a correction. */
    private void addCrossings(LimitRule rule, Posting posting, Stamp stamp, List<LedgerEvent> events) {
        CounterKey counter = posting.counter();
        long before = counters.get(counter).used();
        long used = Counters.sum(/* used= */ before, /* more= */ posting.used());
        long cap = Math.max(posting.cap(), rule.cap() + counters.get(counter).credit());
        for (long level : rule.alerts().levels()) {
            if (rule.alerts().isReached(level, used, cap)
                    && (level > counters.alerted(counter) || !rule.alerts().isReached(level, before, cap))) {
                events.add(new ThresholdCrossed(stamp, counter, posting.metric(), level, used, cap));
            }
        }
    }
}
