package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LimitRule;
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
import dev.bursar.kernel.usage.UsageQuery.ScannedCall;
import dev.bursar.kernel.usage.UsageRecord;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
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

    private record Priced(UsageRecord record, Charge charge) {}

    private record Claim(Headroom room, Charge charge) {
        boolean fits() {
            return room.fits(charge.amounts())
                    && (charge.costNanosUsd() != null || room.rule().metric() != Metric.COST);
        }
    }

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

    /** Each attempt has its own price tier, and counts against the limits of its own destination. */
    void replay(ScannedCall call) {
        UsageRecord record = call.record();
        if (requests++ == 0) {
            limits = limitsMadeAt(record.at());
        }
        paid = paid.add(BigInteger.valueOf(
                requireNonNullElse(record.costNanosUsd(), Money.ZERO).nanos()));
        List<UsageRecord> parts = call.attempts().isEmpty() ? List.of(record) : call.attempts();
        notCovered += pricing != null
                        && parts.stream()
                                .anyMatch(
                                        part -> part.hasUsage() && ratesOf(part).isEmpty())
                ? 1
                : 0;
        List<Priced> attempts = parts.stream().map(this::priced).toList();
        List<Claim> claims = new ArrayList<>();
        for (LimitView limit : limits) {
            for (Claim claim : claimsOn(limit, attempts, record.at())) {
                if (!claim.fits()) {
                    if (refused++ < EXAMPLES) {
                        examples.add(new Refused(
                                record.requestId(),
                                record.at(),
                                limit.kind(),
                                claim.room().rule().group()));
                    }
                    return;
                }
                claims.add(claim);
            }
        }
        attempts.forEach(attempt -> wouldPay = wouldPay.add(
                BigInteger.valueOf(attempt.charge().amounts().costNanosUsd().nanos())));
        book(record, claims);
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

    private Optional<Rates> ratesOf(UsageRecord attempt) {
        return Optional.ofNullable(pricing).flatMap(attempt::ratesIn);
    }

    private Priced priced(UsageRecord attempt) {
        Money cost =
                ratesOf(attempt).map(price -> price.costOf(attempt.usage())).orElse(attempt.costNanosUsd());
        return new Priced(attempt, new Charge(attempt.usage(), null, cost, false, null, null, null));
    }

    /** One for each of the limit's counters that an attempt comes under. */
    private List<Claim> claimsOn(LimitView limit, List<Priced> attempts, Instant at) {
        Map<LimitRule, Charge> charges = new LinkedHashMap<>();
        attempts.forEach(attempt -> facts.ruleFor(limit, attempt.record())
                .ifPresent(rule -> charges.merge(rule, attempt.charge(), (earlier, later) -> later.after(earlier))));
        return charges.entrySet().stream()
                .map(entry -> new Claim(
                        entry.getKey().headroomAt(at, key -> counters.getOrDefault(key, Tally.ZERO)), entry.getValue()))
                .toList();
    }

    private void book(UsageRecord record, List<Claim> claims) {
        Outcome outcome = Outcome.plain(record.status(), 0, null, requireNonNullElse(record.latencyMs(), 0L));
        boolean charged = record.status() == CallStatus.SUCCEEDED || record.hasUsage();
        for (Claim claim : claims) {
            Headroom room = claim.room();
            long used = outcome.usedOf(room.rule().metric(), charged ? claim.charge() : null);
            counters.put(room.counter(), new Tally(room.tally().used() + used, 0, 0));
        }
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
