package dev.bursar.kernel.money;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A model's prices. A prompt longer than a tier's threshold puts the whole call at that tier's rates.
 *
 * @param serviceTiers prices that replace these when the provider says that it served the call at such a tier
 * @param allowUnpriced the tiers and tools that a call may select under a cap on money, although they have no price
 */
public record Pricing(
        @JsonUnwrapped Rates rates,
        List<Tier> tiers,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<ServiceTier> serviceTiers,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<String> allowUnpriced) {
    public static final Pricing FREE = new Pricing(Rates.of(Money.ZERO, Money.ZERO), List.of(), null);

    public record Tier(long aboveInputTokens, @JsonUnwrapped Rates rates) {}

    public record ServiceTier(String name, Pricing pricing) {}

    public Pricing {
        tiers = tiers.stream()
                .sorted(Comparator.comparingLong(Tier::aboveInputTokens))
                .toList();
        serviceTiers = serviceTiers == null || serviceTiers.isEmpty() ? null : List.copyOf(serviceTiers);
        allowUnpriced = allowUnpriced == null || allowUnpriced.isEmpty() ? null : List.copyOf(allowUnpriced);
    }

    public Pricing(Rates rates, List<Tier> tiers, @Nullable List<ServiceTier> serviceTiers) {
        this(rates, tiers, serviceTiers, null);
    }

    public boolean allows(String unpriced) {
        return allowUnpriced != null && allowUnpriced.contains(unpriced);
    }

    public Pricing allowing(@Nullable List<String> unpriced) {
        return new Pricing(rates, tiers, serviceTiers, unpriced);
    }

    public Pricing withServiceTiers(List<ServiceTier> others) {
        return new Pricing(rates, tiers, others, allowUnpriced);
    }

    public boolean hasServiceTier(String name) {
        return otherTiers().stream().anyMatch(tier -> tier.name().equals(name));
    }

    /** @param billedPercent of these prices; null for all of them */
    public Rates ratesFor(TokenUsage usage, @Nullable String serviceTier, @Nullable Integer billedPercent) {
        if (billedPercent == null) {
            return ratesFor(usage, serviceTier);
        }
        return billedPercent == 0 ? FREE.rates() : ratesFor(usage, serviceTier).plusPercent(billedPercent - 100);
    }

    public Rates ratesFor(TokenUsage usage, @Nullable String serviceTier) {
        for (ServiceTier other : otherTiers()) {
            if (other.name().equals(serviceTier)) {
                return other.pricing().ratesFor(usage, null);
            }
        }
        Rates applied = rates;
        for (Tier tier : tiers) {
            if (usage.input() > tier.aboveInputTokens()) {
                applied = tier.rates();
            }
        }
        return applied;
    }

    /** No call with at most this usage costs more, whichever tier it falls in. */
    public Money upperBound(TokenUsage atMost) {
        long bound = rates.worstCostOf(atMost).nanos();
        for (Tier tier : tiers) {
            if (atMost.input() > tier.aboveInputTokens()) {
                bound = Math.max(bound, tier.rates().worstCostOf(atMost).nanos());
            }
        }

        for (ServiceTier other : otherTiers()) {
            bound = Math.max(bound, other.pricing().upperBound(atMost).nanos());
        }
        return new Money(bound);
    }

    /** The same structure, with every set of rates changed. */
    public Pricing map(UnaryOperator<Rates> change) {
        return new Pricing(
                change.apply(rates),
                tiers.stream()
                        .map(tier -> new Tier(tier.aboveInputTokens(), change.apply(tier.rates())))
                        .toList(),
                otherTiers().stream()
                        .map(other ->
                                new ServiceTier(other.name(), other.pricing().map(change)))
                        .toList(),
                allowUnpriced);
    }

    public List<ServiceTier> otherTiers() {
        return requireNonNullElse(serviceTiers, List.of());
    }
}
