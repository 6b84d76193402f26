package dev.bursar.edge.catalogue;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.Unit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Converts the data of Pydantic's genai-prices. A fault throws {@link IllegalArgumentException} that names the model. */
public final class GenaiPrices {
    private static final String SOURCE = "genai-prices, copyright Pydantic Services Inc., MIT licence";
    private static final Map<Unit, String> FIELDS = Map.ofEntries(
            Map.entry(Unit.INPUT, "input_mtok"),
            Map.entry(Unit.OUTPUT, "output_mtok"),
            Map.entry(Unit.CACHE_READ, "cache_read_mtok"),
            Map.entry(Unit.CACHE_WRITE, "cache_write_mtok"),
            Map.entry(Unit.CACHE_WRITE_1H, "cache_write_1h_mtok"),
            Map.entry(Unit.AUDIO_INPUT, "input_audio_mtok"),
            Map.entry(Unit.AUDIO_OUTPUT, "output_audio_mtok"),
            Map.entry(Unit.AUDIO_CACHE_READ, "cache_audio_read_mtok"),
            Map.entry(Unit.IMAGE_INPUT, "input_image_mtok"),
            Map.entry(Unit.IMAGE_OUTPUT, "output_image_mtok"),
            Map.entry(Unit.CHARACTER, "input_mchars"),
            Map.entry(Unit.SECOND, "audio_hours"),
            Map.entry(Unit.WEB_SEARCH, "web_searches_kcount"));

    private GenaiPrices() {}

    /** @param wanted the providers to keep, by their names in the data */
    public static PriceList convert(JsonNode data, Set<String> wanted, LocalDate date) {
        Map<String, List<PriceList.Listing>> providers = new TreeMap<>();
        for (JsonNode provider : data) {
            String id = provider.path("id").asString("");
            if (wanted.contains(id)) {
                providers.put(
                        id,
                        provider.path("models")
                                .valueStream()
                                .map(model -> listing(id, model, date))
                                .toList());
            }
        }
        PriceList list = new PriceList(date, SOURCE, providers);
        if (list.size() == 0) {
            throw new IllegalArgumentException(
                    "it lists no model of a provider that Bursar knows; it should be the data.json of genai-prices");
        }
        return list;
    }

    private static PriceList.Listing listing(String provider, JsonNode model, LocalDate date) {
        try {
            JsonNode prices = model.path("prices");
            List<PriceList.Price> all = prices.isArray()
                    ? prices.valueStream()
                            .map(price -> price(price.path("constraint"), price.path("prices"), model))
                            .toList()
                    : List.of(price(MissingNode.getInstance(), prices, model));
            // Prices that a later one had replaced by the list's date can never apply.
            int current = IntStream.range(0, all.size())
                    .filter(index -> !requireNonNullElse(all.get(index).from(), LocalDate.MAX)
                            .isAfter(date))
                    .max()
                    .orElse(0);
            JsonNode window = model.path("context_window");
            requireThat(!all.isEmpty(), "it has no prices");
            return new PriceList.Listing(
                    Pattern.compile(regex(model.path("match"))),
                    window.isInt() ? window.intValue() : null,
                    all.subList(current, all.size()));
        } catch (IllegalArgumentException | JacksonException | DateTimeException fault) {
            throw new IllegalArgumentException(
                    "the model " + provider + "/" + model.path("id").asString("?") + " is faulty: "
                            + fault.getMessage(),
                    fault);
        }
    }

    private static PriceList.Price price(JsonNode constraint, JsonNode prices, JsonNode model) {
        requireThat(prices.isObject(), "its prices are not an object");
        Map<String, Pricing.ServiceTier> serviceTiers = new LinkedHashMap<>();
        for (JsonNode variant : model.path("price_variants")) {
            String tier = variant.path("when").path("service_tier").asString("");
            if (!tier.isEmpty()
                    && variant.path("when").size() == 1
                    && variant.path("prices") instanceof ObjectNode changed
                    && !changed.isEmpty()) {
                serviceTiers.put(
                        tier,
                        new Pricing.ServiceTier(
                                tier, pricing(((ObjectNode) prices).deepCopy().setAll(changed), List.of())));
            }
        }
        return new PriceList.Price(
                constraint.has("start_date")
                        ? LocalDate.parse(constraint.path("start_date").asString())
                        : null,
                time(constraint.path("start_time")),
                time(constraint.path("end_time")),
                prices.isEmpty() ? Pricing.FREE : pricing(prices, List.copyOf(serviceTiers.values())));
    }

    private static @Nullable LocalTime time(JsonNode text) {
        return text.isMissingNode()
                ? null
                : OffsetTime.parse(text.asString())
                        .withOffsetSameInstant(ZoneOffset.UTC)
                        .toLocalTime();
    }

    private static Pricing pricing(JsonNode prices, List<Pricing.ServiceTier> serviceTiers) {
        List<Pricing.Tier> tiers = prices.valueStream()
                .flatMap(price -> price.path("tiers").valueStream())
                .map(tier -> tier.path("start").longValue())
                .distinct()
                .map(start -> new Pricing.Tier(start, Rates.of(unit -> money(prices, unit, start))))
                .toList();
        return new Pricing(Rates.of(unit -> money(prices, unit, -1)), tiers, serviceTiers);
    }

    private static @Nullable Money money(JsonNode prices, Unit unit, long tierStart) {
        JsonNode price = prices.path(FIELDS.getOrDefault(unit, ""));
        if (price.isMissingNode() || price.isNull()) {
            return null;
        }
        BigDecimal usd = price.path("tiers")
                .valueStream()
                .filter(tier -> tier.path("start").longValue() <= tierStart)
                .max(Comparator.comparingLong(tier -> tier.path("start").longValue()))
                .map(tier -> tier.path("price"))
                .orElse(price.isObject() ? price.path("base") : price)
                .decimalValueOpt()
                .orElseThrow(() -> new IllegalArgumentException("a price is not a number"));
        requireThat(
                usd.signum() >= 0 && usd.compareTo(BigDecimal.valueOf(Rates.MAX_USD)) <= 0 && usd.scale() < 100,
                "a price is out of range");
        int per = switch (unit) {
            case SECOND -> 3_600;
            case WEB_SEARCH -> 1_000;
            default -> 1;
        };
        // The data has the noise of binary fractions, such as 0.30000000000000004.
        return Money.ofUsd(usd.divide(BigDecimal.valueOf(per), 9, RoundingMode.HALF_UP));
    }

    private static String regex(JsonNode match) {
        requireThat(match.size() == 1, "its match has no single rule");
        String rule = match.propertyNames().iterator().next();
        JsonNode value = match.path(rule);
        return switch (rule) {
            case "equals" -> "^" + literal(value) + "$";
            case "starts_with" -> "^" + literal(value);
            case "ends_with" -> literal(value) + "$";
            case "contains" -> literal(value);
            case "regex" -> "(?:" + value.stringValue() + ")";
            case "or" -> value.valueStream().map(GenaiPrices::regex).collect(Collectors.joining("|"));
            case "and" ->
                value.valueStream()
                        .map(part -> "(?=.*?(?:" + regex(part) + "))")
                        .collect(Collectors.joining("", "^", ""));
            default -> throw new IllegalArgumentException("its match has the unknown rule " + rule);
        };
    }

    private static String literal(JsonNode text) {
        return text.stringValue().toLowerCase(Locale.ROOT).replaceAll("[^\\w/:@-]", "\\\\$0");
    }

    private static void requireThat(boolean condition, String fault) {
        if (!condition) {
            throw new IllegalArgumentException(fault);
        }
    }
}
