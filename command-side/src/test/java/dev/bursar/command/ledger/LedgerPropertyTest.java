package dev.bursar.command.ledger;

import static dev.bursar.command.ledger.LedgerFixtures.budget;
import static dev.bursar.command.ledger.LedgerFixtures.release;
import static dev.bursar.command.ledger.LedgerFixtures.reserve;
import static dev.bursar.command.ledger.LedgerFixtures.settle;
import static dev.bursar.command.ledger.LedgerFixtures.stamp;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.CreditLimit;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.ResetLimit;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.UsageSettled;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.statistics.Statistics;

/** Compares the ledger with a model that has no counters: it keeps every call for ever, and adds them up when asked. */
class LedgerPropertyTest {
    private static final List<LimitRule> LIMITS = List.of(
            budget("bud_minute", Period.MINUTE, 60),
            budget("bud_ever", Period.LIFETIME, 400),
            LimitRule.plain(new LimitId("quo_hour"), "group", Period.HOURLY, Metric.REQUESTS, 12));

    enum Action {
        RESERVE,
        SETTLE,
        RELEASE,
        RENEW,
        EXPIRE,
        REPEAT,
        WAIT,
        RESET,
        CREDIT
    }

    record Step(Action action, int request, int amount, Set<LimitRule> limits) {}

    @Provide
    Arbitrary<List<Step>> steps() {
        Arbitrary<Action> actions =
                Arbitraries.oneOf(Arbitraries.of(Action.class), Arbitraries.of(Action.RESERVE, Action.SETTLE));
        return Combinators.combine(
                        actions,
                        Arbitraries.integers().between(0, 40),
                        Arbitraries.integers().between(0, 50),
                        Arbitraries.subsetOf(LIMITS))
                .as(Step::new)
                .list()
                .ofMinSize(1)
                .ofMaxSize(200)
                .withSizeDistribution(RandomDistribution.uniform());
    }

    @Property(seed = "20300101", tries = 400)
    void anyInterleavingAgreesWithTheModelAndWithAReplay(@ForAll("steps") List<Step> steps) {
        Ledger ledger = new Ledger(LedgerSnapshot.EMPTY);
        SimpleBooks model = new SimpleBooks();
        List<LedgerEvent> events = new ArrayList<>();
        List<LedgerCommand> sent = new ArrayList<>(List.of(new ExpireHolds(stamp(-1))));
        Instant now = LedgerFixtures.START;
        for (Step step : steps) {
            now = now.plusSeconds(step.action() == Action.WAIT ? step.amount() : 0);
            LedgerCommand command = commandFor(step, sent);
            sent.add(command);

            Ledger.Decision decision = ledger.decide(command, now);
            decision.events().forEach(ledger::apply);
            events.addAll(decision.events());

            assertThat(decision.reply()).as("reply to %s", command).isInstanceOf(model.handle(command, now));
            for (LimitRule limit : LIMITS) {
                CounterKey key = limit.counterAt(now);
                assertThat(new Counters(ledger.snapshot().counters()).get(key)).isEqualTo(model.counter(limit, key));
            }
        }
        assertThat(events.stream().filter(UsageSettled.class::isInstance))
                .hasSize(model.count(SimpleBooks.State.SETTLED));
        assertThat(ledger.snapshot().open()).hasSize(model.count(SimpleBooks.State.OPEN));
        for (int snapshotAt : List.of(0, events.size() / 2)) {
            LedgerSnapshot snapshot = stored(replay(LedgerSnapshot.EMPTY, events.subList(0, snapshotAt)));
            assertThat(replay(snapshot, events.subList(snapshotAt, events.size())))
                    .isEqualTo(ledger.snapshot());
        }
        Statistics.label("late settle")
                .collect(events.stream()
                        .anyMatch(event -> event instanceof UsageSettled settled && settled.afterExpiry()))
                .coverage(cases -> cases.check(true).count(count -> count >= 20));
    }

    private static LedgerCommand commandFor(Step step, List<LedgerCommand> sent) {
        Stamp stamp = stamp(step.request());
        return switch (step.action()) {
            case RESERVE ->
                reserve(
                        stamp,
                        step.amount(),
                        LIMITS.stream().filter(step.limits()::contains).toList());
            case SETTLE -> settle(stamp, step.amount());
            case RELEASE -> release(stamp);
            case RESET -> new ResetLimit(stamp(1_000 + sent.size()), LIMITS.get(step.request() % LIMITS.size()), null);
            case CREDIT ->
                new CreditLimit(
                        stamp(1_000 + sent.size()), LIMITS.get(step.request() % LIMITS.size()), step.amount(), null);
            case RENEW -> new RenewHold(stamp, 1, null, null);
            case EXPIRE, WAIT -> new ExpireHolds(stamp);
            case REPEAT -> sent.get(Math.max(0, sent.size() - 1 - step.amount()));
        };
    }

    private static LedgerSnapshot replay(LedgerSnapshot from, List<LedgerEvent> events) {
        Ledger ledger = new Ledger(from);
        events.forEach(event -> ledger.apply(stored(event)));
        return ledger.snapshot();
    }

    @SuppressWarnings("unchecked")
    private static <T> T stored(T value) {
        return (T) Json.STORAGE.readValue(Json.STORAGE.writeValueAsString(value), value.getClass());
    }
}
