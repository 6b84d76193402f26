package dev.bursar.edge.metering;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.TokenUsage;
import java.util.List;
import java.util.stream.Stream;

/**
 * The most that an attempt could use, for a given prompt size and output limit.
 *
 * @param prices the most expensive of these counts; the target's own comes first
 * @param flatCost what it costs whatever its size
 */
record Estimator(List<Pricing> prices, int answers, Extras items, Money flatCost) {
    static Estimator of(Demand demand, Route route, List<Pricing> laterPrices) {
        return new Estimator(
                Stream.concat(Stream.ofNullable(route.pricing()), laterPrices.stream())
                        .map(demand::possiblePrices)
                        .toList(),
                demand.answers(),
                demand.items(),
                Money.ZERO);
    }

    static Estimator flat(Money cost) {
        return new Estimator(List.of(), 1, Extras.NONE, cost);
    }

    /** Without cover for the targets that could follow. */
    Estimator forOwnTarget() {
        return new Estimator(prices.stream().limit(1).toList(), answers, items, flatCost);
    }

    Amounts of(long promptTokens, int outputLimit) {
        TokenUsage atMost =
                TokenUsage.of(promptTokens, (long) outputLimit * answers).with(items);
        long highest = flatCost.nanos();
        for (Pricing pricing : prices) {
            highest = Math.max(highest, pricing.upperBound(atMost).nanos());
        }
        return new Amounts(atMost, new Money(highest));
    }
}
