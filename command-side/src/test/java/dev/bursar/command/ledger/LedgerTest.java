package dev.bursar.command.ledger;

import static dev.bursar.command.ledger.LedgerFixtures.START;
import static dev.bursar.command.ledger.LedgerFixtures.budget;
import static dev.bursar.command.ledger.LedgerFixtures.reserve;
import static dev.bursar.command.ledger.LedgerFixtures.settle;
import static dev.bursar.command.ledger.LedgerFixtures.stamp;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.CreditLimit;
import dev.bursar.kernel.ledger.LedgerCommand.DropCounters;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerEvent.UsageSettled;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.money.Money;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LedgerTest {
    private final Ledger ledger = new Ledger(LedgerSnapshot.EMPTY);

    private Ledger.Decision handle(LedgerCommand command, Instant now) {
        Ledger.Decision decision = ledger.decide(command, now);
        decision.events().forEach(ledger::apply);
        return decision;
    }

    @Test
    void stateDoesNotGrowWithHistory() {
        List<LimitRule> limits = List.of(budget("bud_a", Period.MINUTE, 100));
        for (int call = 0; call < 5_000; call++) {
            Instant now = START.plusSeconds(30L * call);
            handle(reserve(stamp(call), 1, limits), now);
            handle(call % 100 == 0 ? new ExpireHolds(stamp(call)) : settle(stamp(call), 1), now);
            handle(new ExpireHolds(stamp(call)), now);
        }

        assertThat(ledger.snapshot().counters()).hasSizeLessThanOrEqualTo(4);
        assertThat(ledger.snapshot().expired()).hasSizeBetween(1, 4);
        assertThat(ledger.snapshot().ended()).hasSize(Ledger.ENDED_MEMORY);
        assertThat(handle(settle(stamp(1), 1), START.plus(Duration.ofDays(2))).events())
                .as("a repeat long forgotten")
                .isEmpty();
    }

    @Test
    void aCallIsChargedToTheWindowInWhichItBegan() {
        LimitRule daily = budget("bud_a", Period.DAILY, 10);
        Instant lastSecond = START.minusSeconds(1);
        handle(reserve(stamp(1), 10, List.of(daily)), lastSecond);

        UsageSettled settled = (UsageSettled)
                handle(settle(stamp(1), 7), START.plusSeconds(5)).events().get(0);

        assertThat(settled.postings())
                .containsExactly(new Posting(daily.counterAt(lastSecond), Metric.COST, 10, -10, 7, 0L));
        assertThat(handle(reserve(stamp(2), 10, List.of(daily)), START.plusSeconds(5))
                        .reply())
                .isInstanceOf(LedgerReply.Accepted.class);
        assertThat(handle(reserve(stamp(3), 4, List.of(daily)), lastSecond).reply())
                .as("from a node whose clock is behind")
                .isInstanceOf(LedgerReply.Refused.class);
    }

    @Test
    void groupsAreBoundedAndThoseThatExistGoOn() {
        LimitId policy = new LimitId("pol_a");
        IntFunction<List<LimitRule>> user =
                number -> List.of(LimitRule.plain(policy, "user" + number, Period.DAILY, Metric.COST, 9));
        for (int call = 0; call < Ledger.MOST_COUNTERS; call++) {
            handle(reserve(stamp(call), 1, user.apply(call)), START);
            handle(settle(stamp(call), 1), START);
        }

        assertThat(handle(reserve(stamp(-1), 1, user.apply(-1)), START).reply())
                .isEqualTo(new LedgerReply.Crowded(policy, 250_000));
        assertThat(handle(reserve(stamp(-2), 1, user.apply(7)), START).reply())
                .isInstanceOf(LedgerReply.Accepted.class);

        ledger.tidy(START.plus(Duration.ofHours(25)));
        assertThat(handle(reserve(stamp(-1), 1, user.apply(-1)), START.plus(Duration.ofHours(25)))
                        .reply())
                .isInstanceOf(LedgerReply.Accepted.class);
    }

    @Test
    void aDeletedLimitsCountersGoOnceItsCallsHaveEnded() {
        LimitRule limit = budget("bud_a", Period.LIFETIME, 100);
        handle(reserve(stamp(1), 1, List.of(limit)), START);
        handle(new DropCounters(stamp(2), limit.limitId()), START);
        handle(settle(stamp(1), 1), START);

        ledger.tidy(START.plusSeconds(60));

        assertThat(ledger.snapshot().counters()).isEmpty();
    }

    @Test
    void aHoldMovesWholeOrNotAtAllAndStaysInItsWindow() {
        LimitRule shared = budget("bud_all", Period.DAILY, 10);
        LimitRule first = budget("bud_first", Period.DAILY, 10);
        LimitRule second = budget("bud_second", Period.DAILY, 8);
        Instant before = START.minusSeconds(1);
        handle(reserve(stamp(1), 10, List.of(shared, first)), before);

        assertThat(handle(LedgerFixtures.move(stamp(1), 9, List.of(shared, second)), START)
                        .reply())
                .isInstanceOf(LedgerReply.Refused.class);
        assertThat(new Counters(ledger.snapshot().counters())
                        .get(first.counterAt(before))
                        .held())
                .isEqualTo(10);
        handle(LedgerFixtures.move(stamp(1), 8, List.of(shared, second)), START);
        handle(LedgerFixtures.move(stamp(1), 8, List.of(shared, second)), START);
        handle(settle(stamp(1), 7), START);

        Counters counters = new Counters(ledger.snapshot().counters());
        assertThat(Stream.of(
                                shared.counterAt(before),
                                shared.counterAt(START),
                                first.counterAt(before),
                                second.counterAt(START))
                        .map(counters::get))
                .containsExactly(new Tally(7, 0, 0), Tally.ZERO, Tally.ZERO, new Tally(7, 0, 0));
    }

    @Test
    void aCacheHitSaysNothingAboutItsProvider() {
        Destination own = new Destination("openai", "gpt", null, new CredentialId("cred_a"), 1, false);
        Outcome timedOut = Outcome.plain(CallStatus.FAILED, 504, ErrorCode.PROVIDER_TIMEOUT.wireName(), 1);
        Outcome hit = new Outcome(
                CallStatus.SUCCEEDED,
                200,
                null,
                1,
                null,
                null,
                new Trail(null, null, Trail.CacheStatus.HIT, Money.ZERO, null),
                false);
        Outcome answered = Outcome.plain(CallStatus.SUCCEEDED, 200, null, 1);
        IntStream.rangeClosed(1, 3).forEach(call -> handle(reserve(stamp(call), 0, List.of()), START));

        handle(new ReleaseUsage(stamp(1), own, timedOut, List.of(), Set.of()), START);
        handle(new SettleUsage(stamp(2), own, hit, Charge.NONE, List.of(), Set.of()), START);
        assertThat(ledger.snapshot().failures())
                .extracting(Breakers.Run::failures)
                .containsExactly(1);

        handle(new SettleUsage(stamp(3), own, answered, Charge.NONE, List.of(), Set.of()), START);
        assertThat(ledger.snapshot().failures()).isEmpty();
    }

    @Test
    void aCreditThatIsRepeatedAfterManyCallsCountsOnce() {
        CreditLimit credit = new CreditLimit(stamp(-1), budget("bud_a", Period.LIFETIME, 1), 5, null);
        handle(credit, START);
        for (int call = 0; call < 2 * Ledger.ENDED_MEMORY; call++) {
            handle(reserve(stamp(call), 0, List.of()), START);
            handle(settle(stamp(call), 0), START);
        }

        assertThat(new Ledger(ledger.snapshot()).decide(credit, START).events()).isEmpty();
    }

    @Test
    void hugeChargesCannotWrapACounterRoundToACredit() {
        List<LimitRule> limits = List.of(budget("bud_a", Period.LIFETIME, 100));
        IntStream.range(0, 5).forEach(call -> handle(reserve(stamp(call), 1, limits), START));
        IntStream.range(0, 5).forEach(call -> handle(settle(stamp(call), 2_000_000_000_000_000_000L), START));

        assertThat(handle(reserve(stamp(9), 1, limits), START).reply()).isInstanceOf(LedgerReply.Refused.class);
    }
}
