package dev.bursar.edge.catalogue;

import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Prices that the price lists lack. A price that a list does have is kept, so an import can overtake these.
 *
 * @param serviceTierPercent each tier's token prices, as a percentage of the standard ones
 * @param longCacheWritePercent the price of a write to the long-lived cache, as a percentage of the input price
 * @param regionalSurchargePercent what any region but {@code global} adds to token prices
 */
public record PriceSupplement(
        Set<String> providers,
        Pattern match,
        @Nullable Map<String, Integer> serviceTierPercent,
        @Nullable Integer longCacheWritePercent,
        @Nullable Money perWebSearchNanosUsd,
        @Nullable Integer regionalSurchargePercent) {

    boolean appliesTo(Provider provider, String model) {
        return providers.contains(provider.name())
                && match.matcher(model.toLowerCase(Locale.ROOT)).find();
    }

    Pricing addTo(Pricing listed) {
        List<Pricing.ServiceTier> tiers = new ArrayList<>(listed.otherTiers());
        Pricing standard = listed.withServiceTiers(List.of());
        if (serviceTierPercent != null) {
            serviceTierPercent.forEach((name, percent) -> {
                if (!listed.hasServiceTier(name)) {
                    tiers.add(new Pricing.ServiceTier(name, standard.map(rates -> rates.plusPercent(percent - 100))));
                }
            });
        }
        return listed.withServiceTiers(tiers)
                .map(rates -> Rates.of(unit -> rates.given(unit) == null ? priceOf(unit, rates) : rates.given(unit)));
    }

    private @Nullable Money priceOf(Unit unit, Rates listed) {
        if (unit == Unit.CACHE_WRITE_1H && longCacheWritePercent != null) {
            return listed.plusPercent(longCacheWritePercent - 100).inputNanosUsd();
        }
        return unit == Unit.WEB_SEARCH ? perWebSearchNanosUsd : null;
    }
}
