package dev.bursar.edge.openai;

import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Rates;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** The cost in a usage report: OpenRouter's in dollars, or xAI's in ticks. */
final class ReportedCost {
    private static final int TICK_DIGITS = 10;

    /** Digits beyond these are the noise of binary fractions, and must not round a cost up. */
    private static final int SIGNIFICANT_DECIMALS = 12;

    private static final int NANO_DIGITS = 9;

    private ReportedCost() {}

    /** Empty if there is none, or none that can be true. */
    static Optional<Money> in(JsonNode usage) {
        Optional<BigDecimal> usd =
                amount(usage.path("cost"), 0).or(() -> amount(usage.path("cost_in_usd_ticks"), TICK_DIGITS));
        if (usage.path("is_byok").booleanValue(false)) {
            // OpenRouter's cost is then only its fee, and the model's provider bills the rest.
            usd = usd.flatMap(fee ->
                    amount(usage.at("/cost_details/upstream_inference_cost"), 0).map(fee::add));
        }
        return usd.map(sum -> Money.ofUsd(
                sum.setScale(SIGNIFICANT_DECIMALS, RoundingMode.HALF_UP).setScale(NANO_DIGITS, RoundingMode.CEILING)));
    }

    private static Optional<BigDecimal> amount(JsonNode number, int decimals) {
        double value = number.doubleValue(-1);
        return value >= 0 && value <= Rates.MAX_USD * Math.pow(10, decimals)
                ? Optional.of(BigDecimal.valueOf(value).movePointLeft(decimals))
                : Optional.empty();
    }
}
