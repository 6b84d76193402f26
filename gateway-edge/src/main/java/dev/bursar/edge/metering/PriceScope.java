package dev.bursar.edge.metering;

import dev.bursar.edge.catalogue.ProviderFees;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.Unit;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Which of a model's prices one call can be charged at.
 *
 * @param excluded the kinds of token that it cannot have
 * @param serviceTiers the tiers that it asks for
 * @param accountChoosesTier whether it leaves the tier to the provider account's settings
 * @param surchargePercent what it adds to token prices by its own choice
 * @param otherModels the prices of the models that the provider may run for it too
 */
public record PriceScope(
        Set<Unit> excluded,
        Set<String> serviceTiers,
        boolean accountChoosesTier,
        int surchargePercent,
        List<Pricing> otherModels) {
    /** For a call of which nothing is known but that it names no tier. */
    public static final PriceScope USUAL = new PriceScope(Set.of(), Set.of(), true, 0, List.of());

    public static final Set<Unit> MEDIA_INPUT = Set.of(Unit.AUDIO_INPUT, Unit.AUDIO_CACHE_READ, Unit.IMAGE_INPUT);

    public PriceScope without(Set<Unit> units) {
        Set<Unit> all = EnumSet.noneOf(Unit.class);
        all.addAll(excluded);
        all.addAll(units);
        return new PriceScope(all, serviceTiers, accountChoosesTier, surchargePercent, otherModels);
    }

    /** Other models' prices come as service tiers, since an upper bound takes the highest of those. */
    Pricing narrow(Pricing listed) {
        Pricing own = narrowOne(listed);
        return otherModels.isEmpty()
                ? own
                : own.withServiceTiers(Stream.concat(
                                own.otherTiers().stream(),
                                otherModels.stream()
                                        .map(other -> new Pricing.ServiceTier("other_model", narrowOne(other))))
                        .toList());
    }

    private Pricing narrowOne(Pricing listed) {
        return listed.withServiceTiers(listed.otherTiers().stream()
                        .filter(tier -> canBeServedAt(tier.name()))
                        .toList())
                .map(rates -> Rates.of(unit -> excluded.contains(unit) ? null : rates.given(unit))
                        .plusPercent(surchargePercent));
    }

    private boolean canBeServedAt(String tier) {
        return serviceTiers.contains(tier)
                || (accountChoosesTier && !ProviderFees.BUNDLED.optInTiers().contains(tier));
    }
}
