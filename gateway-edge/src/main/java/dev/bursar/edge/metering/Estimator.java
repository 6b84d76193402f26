package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.TokenUsage;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The most that a call could use, for a given prompt size and output limit. */
final class Estimator {
    /** An answer cut shorter than this is of no use, so the call is refused instead. */
    private static final int SHORTEST_OUTPUT_LIMIT = 256;

    private final Demand demand;
    private final List<Pricing> prices;
    private final int maxOutput;
    /** The longest answer there can be if Bursar sends no limit. */
    private final int unaidedOutput;

    private final boolean lowerable;

    private final @Nullable Charge carried;

    /** @param carried what an earlier answer to the same call has used, which its hold must cover too */
    Estimator(Demand demand, Route route, List<Pricing> laterPrices, List<LimitRule> limits, @Nullable Charge carried) {
        this.carried = carried;
        this.demand = demand;
        this.prices = Stream.concat(Stream.ofNullable(route.pricing()), laterPrices.stream())
                .map(demand::possiblePrices)
                .toList();
        int asked = requireNonNullElse(demand.outputLimit(), Integer.MAX_VALUE);
        boolean capped =
                limits.stream().map(LimitRule::metric).anyMatch(metric -> of(0, 1).of(metric) > of(0, 0).of(metric));
        unaidedOutput = demand.adjustable()
                ? Math.min(asked, requireNonNullElse(route.quirks().maxOutputTokens(), Integer.MAX_VALUE))
                : asked;
        lowerable = demand.adjustable() && demand.outputLimit() == null && capped;
        if (demand.adjustable() && route.maxOutputTokens() != null) {
            maxOutput = Math.min(unaidedOutput, route.maxOutputTokens());
        } else {
            maxOutput = lowerable && unaidedOutput == Integer.MAX_VALUE ? Route.DEFAULT_OUTPUT_LIMIT : unaidedOutput;
        }
    }

    int maxOutput() {
        return maxOutput;
    }

    /** A limit that the client chose is not lowered to fit a cap. */
    int minOutput() {
        return lowerable ? Math.min(maxOutput, SHORTEST_OUTPUT_LIMIT) : maxOutput;
    }

    Amounts of(long promptTokens, int outputLimit) {
        TokenUsage atMost = TokenUsage.of(promptTokens, (long) outputLimit * demand.answers())
                .with(demand.items());
        long dearest = 0;
        for (Pricing pricing : prices) {
            dearest = Math.max(dearest, pricing.upperBound(atMost).nanos());
        }
        return carried == null
                ? new Amounts(atMost, new Money(dearest))
                : new Amounts(
                        atMost.plus(carried.tokens()),
                        new Money(dearest + carried.amounts().costNanosUsd().nanos()));
    }

    Grant grant(long promptTokens, int outputLimit, List<Headroom> rooms) {
        return new Grant(of(promptTokens, outputLimit), outputLimit < unaidedOutput ? outputLimit : null, rooms);
    }

    /** The highest output limit whose estimate fits, if any does. */
    OptionalInt longestOutput(long promptTokens, Predicate<Amounts> fits) {
        return highest(minOutput(), maxOutput, output -> fits.test(of(promptTokens, output)));
    }

    /** The longest prompt whose smallest estimate fits, if any does. */
    OptionalInt longestPrompt(Predicate<Amounts> fits) {
        return highest(1, (int) TokenUsage.MAX_TOKENS, prompt -> fits.test(of(prompt, minOutput())));
    }

    private static OptionalInt highest(int min, int max, IntPredicate fits) {
        if (!fits.test(min)) {
            return OptionalInt.empty();
        }
        int low = min;
        int high = max;
        while (low < high) {
            int middle = high - (high - low) / 2;
            if (fits.test(middle)) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return OptionalInt.of(low);
    }
}
