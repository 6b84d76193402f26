package dev.bursar.command.ledger;

import static dev.bursar.command.ledger.LedgerFixtures.CALL;
import static dev.bursar.command.ledger.LedgerFixtures.DESTINATION;
import static dev.bursar.command.ledger.LedgerFixtures.OUTCOME;
import static dev.bursar.command.ledger.LedgerFixtures.START;
import static dev.bursar.command.ledger.LedgerFixtures.budget;
import static dev.bursar.command.ledger.LedgerFixtures.charge;
import static dev.bursar.command.ledger.LedgerFixtures.costing;
import static dev.bursar.command.ledger.LedgerFixtures.move;
import static dev.bursar.command.ledger.LedgerFixtures.release;
import static dev.bursar.command.ledger.LedgerFixtures.reserve;
import static dev.bursar.command.ledger.LedgerFixtures.settle;
import static dev.bursar.command.ledger.LedgerFixtures.stamp;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.CreditLimit;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerCommand.MoveHold;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.ResetLimit;
import dev.bursar.kernel.ledger.LedgerCommand.SettleAttempt;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Share;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.limit.Alerts;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.limit.Timing;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a call's attempts, its expiry and its late ending add up. */
class AttemptsTest {
    private static final LimitRule BUDGET = budget("bud_a", Period.LIFETIME, 100);
    private static final LimitRule REQUESTS =
            LimitRule.plain(new LimitId("quo_a"), null, Period.LIFETIME, Metric.REQUESTS, 1);
    private static final List<LimitRule> BOTH = List.of(BUDGET, REQUESTS);
    private static final Instant LATER = START.plusSeconds(600);

    private final Ledger ledger = new Ledger(LedgerSnapshot.EMPTY);

    private Ledger.Decision handle(LedgerCommand command, Instant now) {
        Ledger.Decision decision = ledger.decide(command, now);
        decision.events().forEach(ledger::apply);
        return decision;
    }

    private Tally tally(LimitRule rule) {
        return new Counters(ledger.snapshot().counters()).get(rule.counterAt(START));
    }

    private static SettleAttempt firstAttempt(long cost) {
        return new SettleAttempt(stamp(1), 1, OUTCOME, charge(cost), List.of());
    }

    @Test
    void theNextAttemptIsHeldOnTopOfTheLastOnesChargeAndIsTheSameRequest() {
        handle(reserve(stamp(1), 60, BOTH), START);
        handle(firstAttempt(50), START);
        handle(firstAttempt(50), START);

        assertThat(handle(move(stamp(1), 51, BOTH), START).reply()).isInstanceOf(LedgerReply.Refused.class);
        assertThat(handle(move(stamp(1), 50, BOTH), START).reply()).isInstanceOf(LedgerReply.Accepted.class);
        handle(firstAttempt(50), START);
        handle(settle(stamp(1), 30), START);

        assertThat(List.of(tally(BUDGET), tally(REQUESTS))).containsExactly(new Tally(80, 0, 0), new Tally(1, 0, 0));
    }

    @Test
    void anAttemptWhoseReplyWasLostIsNotChargedAgainByTheEnding() {
        handle(reserve(stamp(1), 60, BOTH), START);
        handle(firstAttempt(50), START);
        handle(settle(stamp(1), 50), START);

        assertThat(tally(BUDGET)).isEqualTo(new Tally(50, 0, 0));
    }

    @ParameterizedTest
    @CsvSource({"true, 40, 1", "false, 0, 0"})
    void anExpiryBooksTheLastRenewalAndALateEndingReplacesThat(boolean charged, long cost, long requests) {
        handle(new ReserveUsage(stamp(1), CALL, DESTINATION, costing(60), BOTH, Share.ALL, charge(10)), START);
        handle(new RenewHold(stamp(1), 1, charge(25), null), START);
        handle(new ExpireHolds(stamp(2)), LATER);
        assertThat(List.of(tally(BUDGET), tally(REQUESTS))).containsExactly(new Tally(25, 0, 0), new Tally(1, 0, 0));

        handle(charged ? settle(stamp(1), 40) : release(stamp(1)), LATER);
        handle(charged ? settle(stamp(1), 40) : release(stamp(1)), LATER);

        assertThat(List.of(tally(BUDGET), tally(REQUESTS)))
                .containsExactly(new Tally(cost, 0, 0), new Tally(requests, 0, 0));
    }

    @Test
    void aRenewalTightensOnlyItsOwnAttemptsHoldAndNeverWidensOne() {
        handle(reserve(stamp(1), 60, BOTH), START);
        handle(new RenewHold(stamp(1), 1, null, costing(20)), START);
        handle(new RenewHold(stamp(1), 1, null, costing(90)), START);
        assertThat(tally(BUDGET).held()).isEqualTo(20);

        handle(move(stamp(1), 70, BOTH), START);
        handle(new RenewHold(stamp(1), 1, null, costing(20)), START);
        assertThat(tally(BUDGET).held()).isEqualTo(70);
    }

    @Test
    void aRateCountsAFreeAttemptAlsoWhenTheCallLeavesItForAnotherTarget() {
        handle(reserve(stamp(1), 60, BOTH), START);
        handle(
                new MoveHold(
                        stamp(1),
                        2,
                        DESTINATION,
                        costing(60),
                        List.of(BUDGET),
                        Share.ALL,
                        null,
                        Set.of(REQUESTS.limitId())),
                START);
        handle(release(stamp(1)), START);

        assertThat(List.of(tally(BUDGET), tally(REQUESTS))).containsExactly(Tally.ZERO, new Tally(1, 0, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"credit", "higher cap", "reset"})
    void anAlertComesAgainOnceUseHasFallenBelowItsLevel(String change) {
        LongFunction<LimitRule> capped = cap -> new LimitRule(
                BUDGET.limitId(),
                null,
                Period.LIFETIME,
                Timing.ALWAYS,
                Instant.EPOCH,
                Metric.COST,
                cap,
                new Alerts(List.of(50L), true));
        LimitRule before = capped.apply(100);
        assertThat(List.of(alertsOf(1, 50, before), alertsOf(2, 10, before))).containsExactly(1L, 0L);

        if (change.equals("credit")) {
            handle(new CreditLimit(stamp(9), before, 100, null), START);
        }
        if (change.equals("reset")) {
            handle(new ResetLimit(stamp(9), before, null), START);
        }
        LimitRule after = change.equals("higher cap") ? capped.apply(200) : before;

        assertThat(List.of(alertsOf(3, 10, after), alertsOf(4, 40, after), alertsOf(5, 10, after)))
                .containsExactly(0L, 1L, 0L);
    }

    private long alertsOf(int call, long cost, LimitRule rule) {
        handle(reserve(stamp(call), cost, List.of(rule)), START);
        return handle(new SettleUsage(stamp(call), DESTINATION, OUTCOME, charge(cost), List.of(rule), Set.of()), START)
                .events()
                .stream()
                .filter(ThresholdCrossed.class::isInstance)
                .count();
    }
}
