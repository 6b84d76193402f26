package dev.bursar.control.model;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.input.AtMost;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.money.Unit;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model's prices, in dollars. */
public record PricingBody(
        RatesBody rates,
        @Nullable List<Tier> tiers,
        @Nullable List<ServiceTier> serviceTiers,
        @Text(TextForm.NAME) @AtMost(50) @Nullable List<String> allowUnpriced)
        implements JsonBody {
    record RatesBody(
            @Range(max = Rates.MAX_USD) @Nullable Money inputUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money outputUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money cacheReadUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money cacheWriteUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money cacheWrite1hUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money audioInputUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money audioOutputUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money audioCacheReadUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money imageInputUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money imageOutputUsd,
            @Range(max = Rates.MAX_USD) @Nullable Money charactersUsd,
            @Range(max = Rates.MAX_ITEM_USD) @Nullable Money perImageUsd,
            @Range(max = Rates.MAX_ITEM_USD) @Nullable Money perSecondUsd,
            @Range(max = Rates.MAX_ITEM_USD) @Nullable Money perWebSearchUsd)
            implements Flattened {
        Rates toRates() {
            return new Rates(
                    inputUsd,
                    outputUsd,
                    cacheReadUsd,
                    cacheWriteUsd,
                    cacheWrite1hUsd,
                    audioInputUsd,
                    audioOutputUsd,
                    audioCacheReadUsd,
                    imageInputUsd,
                    imageOutputUsd,
                    charactersUsd,
                    perImageUsd,
                    perSecondUsd,
                    perWebSearchUsd);
        }

        /** A tier changes only the prices that it names, so it cannot make anything free by leaving it out. */
        Rates over(Rates base) {
            Rates own = toRates();
            return Rates.of(unit -> own.given(unit) == null ? base.given(unit) : own.given(unit));
        }
    }

    record Tier(@Range(max = TokenUsage.MAX_TOKENS) Long aboveInputTokens, RatesBody rates) implements JsonBody {}

    record ServiceTier(
            String name, RatesBody rates, @Nullable List<Tier> tiers) implements JsonBody {}

    /** A model that only allows what has no price keeps the catalogue's prices. */
    Pricing toModelPricing() {
        Rates base = rates.toRates();
        boolean onlyAllows = base.priceNothing() && isEmpty(tiers) && isEmpty(serviceTiers) && !isEmpty(allowUnpriced);
        return onlyAllows ? new Pricing(base, List.of(), null, allowUnpriced) : toPricing();
    }

    public Pricing toPricing() {
        Rates base = rates.toRates();
        if (Stream.of(Unit.INPUT, Unit.CHARACTER, Unit.IMAGE, Unit.SECOND).allMatch(unit -> base.given(unit) == null)) {
            throw Refusal.invalid(
                    "pricing", "needs one of input_usd, characters_usd, per_image_usd and per_second_usd");
        }
        List<ServiceTier> others = distinct(serviceTiers, ServiceTier::name, "pricing.service_tiers");
        return new Pricing(
                base,
                tiersOver(base, tiers),
                others.stream()
                        .map(other -> {
                            Rates own = other.rates().over(base);
                            return new Pricing.ServiceTier(
                                    other.name(), new Pricing(own, tiersOver(own, other.tiers()), null));
                        })
                        .toList(),
                allowUnpriced);
    }

    private static boolean isEmpty(@Nullable List<?> items) {
        return items == null || items.isEmpty();
    }

    private static List<Pricing.Tier> tiersOver(Rates base, @Nullable List<Tier> given) {
        return distinct(given, Tier::aboveInputTokens, "pricing.tiers").stream()
                .map(tier ->
                        new Pricing.Tier(tier.aboveInputTokens(), tier.rates().over(base)))
                .toList();
    }

    private static <T> List<T> distinct(@Nullable List<T> given, Function<T, ?> key, String field) {
        List<T> items = requireNonNullElse(given, List.of());
        if (items.stream().map(key).distinct().count() < items.size()) {
            throw Refusal.invalid(field, "has the same tier twice");
        }
        return items;
    }
}
