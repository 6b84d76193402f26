package dev.bursar.kernel.money;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.Comparator;
import java.util.List;

/** A model's prices. A prompt longer than a tier's threshold puts the whole call at that tier's rates. */
public record Pricing(@JsonUnwrapped Rates rates, List<Tier> tiers) {
    public static final Pricing FREE = new Pricing(Rates.of(Money.ZERO, Money.ZERO), List.of());

    public record Tier(long aboveInputTokens, @JsonUnwrapped Rates rates) {}

    public Pricing {
        tiers = tiers.stream()
                .sorted(Comparator.comparingLong(Tier::aboveInputTokens))
                .toList();
    }

    public Rates ratesFor(TokenUsage usage) {
        Rates applied = rates;
        for (Tier tier : tiers) {
            if (usage.input() > tier.aboveInputTokens()) {
                applied = tier.rates();
            }
        }
        return applied;
    }

    /** No call with at most these tokens costs more, whichever tier it falls in. */
    public Money upperBound(TokenUsage atMost) {
        long bound = rates.worstCostOf(atMost).nanos();
        for (Tier tier : tiers) {
            if (atMost.input() > tier.aboveInputTokens()) {
                bound = Math.max(bound, tier.rates().worstCostOf(atMost).nanos());
            }
        }
        return new Money(bound);
    }
}
