package dev.bursar.edge.catalogue;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.money.Pricing;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Dated prices for many providers' models.
 *
 * @param providers each provider's models; the first that matches a name applies
 */
public record PriceList(LocalDate date, String source, Map<String, List<Listing>> providers) {
    /** @param match a regular expression that is searched for in the lower-case model name */
    public record Listing(Pattern match, @Nullable Integer contextWindow, List<Price> prices) {
        Listing map(UnaryOperator<Pricing> change) {
            return new Listing(
                    match,
                    contextWindow,
                    prices.stream()
                            .map(price -> new Price(
                                    price.from(), price.dailyFrom(), price.dailyUntil(), change.apply(price.pricing())))
                            .toList());
        }

        /** The last price whose conditions hold. */
        public Pricing pricingAt(Instant time) {
            Pricing pricing = prices.get(0).pricing();
            for (Price price : prices) {
                pricing = price.appliesAt(time.atOffset(ZoneOffset.UTC)) ? price.pricing() : pricing;
            }
            return pricing;
        }
    }

    /** Some prices start on a day, and some hold for part of each day. All times are UTC. */
    public record Price(
            @Nullable LocalDate from,
            @Nullable LocalTime dailyFrom,
            @Nullable LocalTime dailyUntil,
            Pricing pricing) {
        boolean appliesAt(OffsetDateTime time) {
            if (dailyFrom == null || dailyUntil == null) {
                return from == null || !time.toLocalDate().isBefore(from);
            }
            boolean started = !time.toLocalTime().isBefore(dailyFrom);
            boolean ended = !time.toLocalTime().isBefore(dailyUntil);
            return dailyFrom.isBefore(dailyUntil) ? started && !ended : started || !ended;
        }
    }

    public Optional<Listing> find(String provider, String model) {
        String name = model.toLowerCase(Locale.ROOT);
        return providers.getOrDefault(provider, List.of()).stream()
                .filter(listing -> listing.match().matcher(name).find())
                .findFirst();
    }

    public int size() {
        return providers.values().stream().mapToInt(List::size).sum();
    }

    /** A line per model, so that a change of prices reads well as a diff. */
    public String toJson() {
        StringJoiner lists = new StringJoiner(",\n");
        providers.forEach((provider, listings) -> lists.add(listings.stream()
                .map(Json.STORAGE::writeValueAsString)
                .collect(Collectors.joining(",\n", Json.STORAGE.writeValueAsString(provider) + ":[\n", "\n]"))));
        return "{\"date\":\"" + date + "\",\"source\":" + Json.STORAGE.writeValueAsString(source) + ",\"providers\":{\n"
                + lists + "\n}}\n";
    }
}
