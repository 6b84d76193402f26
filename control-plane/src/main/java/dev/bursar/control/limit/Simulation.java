package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.usage.UsageRecord;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Books calls in the order in which they began, at what they really used, against counters that start empty. */
final class Simulation {
    private static final int MOST_COUNTERS = 250_000;
    private static final int EXAMPLES = 100;

    private final Map<LimitKind, LimitSettings> proposed;
    private final @Nullable Pricing pricing;
    private final PastFacts facts;
    private final Map<CounterKey, Tally> counters = new HashMap<>();
    private final List<Refused> examples = new ArrayList<>();
    private List<LimitView> limits = List.of();
    private long requests;
    private long refused;
    private long notCovered;
    private BigInteger paid = BigInteger.ZERO;
    private BigInteger wouldPay = BigInteger.ZERO;

    record Refused(
            RequestId requestId,
            Instant at,
            LimitKind refusedBy,
            @Nullable String group) {}

    /**
     * @param notCovered calls that the proposed prices have no rate for, which keep their cost
     * @param refused the first hundred
     */
    record Report(
            long requests,
            long refusedRequests,
            long notCovered,
            BigInteger paidNanosUsd,
            BigInteger wouldPayNanosUsd,
            List<Refused> refused) {}

    Simulation(Map<LimitKind, LimitSettings> proposed, @Nullable Pricing pricing, PastFacts facts) {
        this.proposed = proposed;
        this.pricing = pricing;
        this.facts = facts;
    }

    void replay(UsageRecord record) {
        if (requests++ == 0) {
            limits = limitsMadeAt(record.at());
        }
        paid = paid.add(BigInteger.valueOf(
                requireNonNullElse(record.costNanosUsd(), Money.ZERO).nanos()));
        Charge charge = new Charge(record.usage(), null, costOf(record), false, null, null, null);
        List<Headroom> rooms = new ArrayList<>();
        for (LimitView limit : limits) {
            Headroom room = facts.ruleFor(limit, record)
                    .map(rule -> rule.headroomAt(record.at(), key -> counters.getOrDefault(key, Tally.ZERO)))
                    .orElse(null);
            if (room != null
                    && (!room.fits(charge.amounts())
                            || (charge.costNanosUsd() == null && room.rule().metric() == Metric.COST))) {
                if (refused++ < EXAMPLES) {
                    examples.add(new Refused(
                            record.requestId(),
                            record.at(),
                            limit.kind(),
                            room.rule().group()));
                }
                return;
            }
            Optional.ofNullable(room).ifPresent(rooms::add);
        }
        book(record, charge, rooms);
    }

    Report report() {
        return new Report(requests, refused, notCovered, paid, wouldPay, examples);
    }

    /** As if they had been made just before the first call, so that nothing rolls over from before it. */
    private List<LimitView> limitsMadeAt(Instant firstCall) {
        return proposed.entrySet().stream()
                .map(limit -> new LimitView(
                        LimitId.random(limit.getKey()), limit.getKey(), limit.getValue(), firstCall, firstCall, 0))
                .toList();
    }

    private @Nullable Money costOf(UsageRecord record) {
        Optional<Rates> rates = Optional.ofNullable(pricing).flatMap(record::ratesIn);
        notCovered += pricing != null && rates.isEmpty() && record.hasUsage() ? 1 : 0;
        return rates.map(price -> price.costOf(record.usage())).orElse(record.costNanosUsd());
    }

    private void book(UsageRecord record, Charge charge, List<Headroom> rooms) {
        wouldPay =
                wouldPay.add(BigInteger.valueOf(charge.amounts().costNanosUsd().nanos()));
        Outcome outcome = Outcome.plain(record.status(), 0, null, requireNonNullElse(record.latencyMs(), 0L));
        boolean charged = record.status() == CallStatus.SUCCEEDED || record.hasUsage();
        rooms.forEach(room -> counters.put(
                room.counter(),
                new Tally(room.tally().used() + outcome.usedOf(room.rule().metric(), charged ? charge : null), 0, 0)));
        if (counters.size() > MOST_COUNTERS) {
            counters.keySet()
                    .removeIf(key ->
                            requireNonNullElse(key.neededUntil(), Instant.MAX).isBefore(record.at()));
            if (counters.size() > MOST_COUNTERS / 10 * 9) {
                throw Refusal.invalid(
                        "group_by", "makes about as many groups as a tenant can have, which is " + MOST_COUNTERS);
            }
        }
    }
}
