package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerCommand.Adjustment;
import dev.bursar.kernel.ledger.LedgerCommand.CreditLimit;
import dev.bursar.kernel.ledger.LedgerCommand.DropCounters;
import dev.bursar.kernel.ledger.LedgerCommand.ExtendWindow;
import dev.bursar.kernel.ledger.LedgerCommand.RepriceUsage;
import dev.bursar.kernel.ledger.LedgerCommand.ResetLimit;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.CountersDropped;
import dev.bursar.kernel.ledger.LedgerEvent.LimitCredited;
import dev.bursar.kernel.ledger.LedgerEvent.LimitReset;
import dev.bursar.kernel.ledger.LedgerEvent.UsageRepriced;
import dev.bursar.kernel.ledger.LedgerEvent.WindowExtended;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Decides on the commands that change counters without a call. */
final class Adjustments {
    /** Together with a cap and what rolls over, this still fits a long. */
    private static final long MOST_CREDIT = 4_000_000_000_000_000_000L;

    private Adjustments() {}

    /** Empty if a credit is more than the counter can take, or a repricing has been overtaken by another. */
    static Optional<LedgerEvent> eventFor(Adjustment command, Stamp stamp, Counters counters, long repricings) {
        if (command instanceof RepriceUsage reprice) {
            return reprice.repricings() == repricings
                    ? Optional.of(new UsageRepriced(
                            stamp,
                            reprice.reason(),
                            reprice.corrections(),
                            bookable(reprice.postings(), stamp.at(), counters)))
                    : Optional.empty();
        }
        if (command instanceof ResetLimit reset) {
            CounterKey counter = reset.limit().counterAt(stamp.at());
            return Optional.of(
                    new LimitReset(stamp, counter.limitId(), counter.group(), counter.from(), reset.reason()));
        }
        if (command instanceof CreditLimit credit) {
            CounterKey counter = credit.limit().counterAt(stamp.at());
            return credit.amount() > MOST_CREDIT - counters.get(counter).credit()
                    ? Optional.empty()
                    : Optional.of(new LimitCredited(stamp, counter, credit.amount(), credit.reason()));
        }
        if (command instanceof ExtendWindow extend) {
            return Optional.of(new WindowExtended(
                    stamp,
                    new CounterKey(
                            extend.limitId(),
                            null,
                            extend.window().from(),
                            extend.window().until())));
        }
        return Optional.of(new CountersDropped(stamp, ((DropCounters) command).limitId()));
    }

    /** A window that has closed limits nothing any more, and no counter goes below zero. */
    private static List<Posting> bookable(List<Posting> postings, Instant now, Counters counters) {
        return postings.stream()
                .filter(posting -> counters.has(posting.counter())
                        || requireNonNullElse(posting.counter().neededUntil(), Instant.MAX)
                                .isAfter(now))
                .map(posting -> posting.using(Math.max(
                        posting.used(), -counters.get(posting.counter()).used())))
                .toList();
    }
}
