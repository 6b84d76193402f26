package dev.bursar.edge.metering;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.TokenUsage;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The most that a call could use, for a given prompt size and output limit. */
final class Estimator {
    /** The limit that is sent when a cap needs one and nobody named one. Nearly every model accepts it. */
    static final int DEFAULT_OUTPUT_LIMIT = 4_096;
    /** An answer cut shorter than this is of no use, so the call is refused instead. */
    private static final int SHORTEST_OUTPUT_LIMIT = 256;

    private final Demand demand;
    private final @Nullable Pricing pricing;
    private final int maxOutput;
    private final boolean bursarSetsLimit;

    Estimator(Demand demand, Route route, List<LimitRule> limits) {
        this.demand = demand;
        this.pricing = route.pricing();
        Integer asked = demand.outputLimit();
        Integer ceiling = route.maxOutputTokens();
        if (ceiling != null && (asked == null || asked > ceiling)) {
            maxOutput = ceiling;
            bursarSetsLimit = true;
        } else if (asked != null) {
            maxOutput = asked;
            bursarSetsLimit = false;
        } else {
            bursarSetsLimit = limits.stream()
                    .map(LimitRule::metric)
                    .anyMatch(metric -> of(0, 1).of(metric) > of(0, 0).of(metric));
            maxOutput = bursarSetsLimit ? DEFAULT_OUTPUT_LIMIT : Integer.MAX_VALUE;
        }
    }

    int maxOutput() {
        return maxOutput;
    }

    /** A limit that the client chose is not lowered to fit a cap. */
    int minOutput() {
        return demand.outputLimit() == null && bursarSetsLimit ? Math.min(maxOutput, SHORTEST_OUTPUT_LIMIT) : maxOutput;
    }

    Amounts of(long promptTokens, int outputLimit) {
        TokenUsage atMost = TokenUsage.of(promptTokens, (long) outputLimit * demand.answers());
        return new Amounts(atMost, pricing == null ? Money.ZERO : pricing.upperBound(atMost));
    }

    Grant grant(long promptTokens, int outputLimit) {
        return new Grant(of(promptTokens, outputLimit).tokens(), bursarSetsLimit ? outputLimit : null);
    }

    /** The highest output limit whose estimate fits, if any does. */
    OptionalInt longestOutput(long promptTokens, Predicate<Amounts> fits) {
        int low = minOutput();
        int high = maxOutput;
        while (low < high) {
            int middle = high - (high - low) / 2;
            if (fits.test(of(promptTokens, middle))) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return fits.test(of(promptTokens, low)) ? OptionalInt.of(low) : OptionalInt.empty();
    }
}
