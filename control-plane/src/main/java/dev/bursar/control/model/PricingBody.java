package dev.bursar.control.model;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prices in dollars per million tokens. */
record PricingBody(
        @Range(max = Rates.MAX_USD) Money inputUsd,
        @Range(max = Rates.MAX_USD) Money outputUsd,
        @Range(max = Rates.MAX_USD) @Nullable Money cacheReadUsd,
        @Range(max = Rates.MAX_USD) @Nullable Money cacheWriteUsd,
        @Range(max = Rates.MAX_USD) @Nullable Money cacheWrite1hUsd,
        @Nullable List<Tier> tiers)
        implements JsonBody {
    record Tier(
            @Range(max = TokenUsage.MAX_TOKENS) Long aboveInputTokens,
            @Range(max = Rates.MAX_USD) Money inputUsd,
            @Range(max = Rates.MAX_USD) Money outputUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money cacheReadUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money cacheWriteUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money cacheWrite1hUsd)
            implements JsonBody {
        Pricing.Tier toTier() {
            return new Pricing.Tier(
                    aboveInputTokens, new Rates(inputUsd, outputUsd, cacheReadUsd, cacheWriteUsd, cacheWrite1hUsd));
        }
    }

    Pricing toPricing() {
        List<Tier> given = requireNonNullElse(tiers, List.of());
        if (given.stream().map(Tier::aboveInputTokens).distinct().count() < given.size()) {
            throw Refusal.invalid("pricing.tiers", "has two tiers with the same above_input_tokens");
        }
        return new Pricing(
                new Rates(inputUsd, outputUsd, cacheReadUsd, cacheWriteUsd, cacheWrite1hUsd),
                given.stream().map(Tier::toTier).toList());
    }
}
