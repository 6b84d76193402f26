package dev.bursar.edge.catalogue;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.DeserializationFeature;

/** What Bursar knows of providers and models, all of it from data files. */
public final class Catalogue {
    private static final Logger LOG = LoggerFactory.getLogger(Catalogue.class);
    private static final List<Provider> PROVIDERS = List.of(bundled("providers.json", Provider[].class));

    private final List<Quirks.Rule> quirks = List.of(bundled("quirks.json", Quirks.Rule[].class));
    private final List<PriceSupplement> supplements = ProviderFees.BUNDLED.supplements();
    private final List<PriceList> priceLists;
    private final Set<String> disabled = new HashSet<>();
    private final Cache<ModelAt, ModelFacts> facts =
            Caffeine.newBuilder().maximumSize(10_000).executor(Runnable::run).build();

    /** @param usualSearchFee the provider's, which is known also for a model that is not listed */
    public record ModelFacts(
            Quirks quirks,
            Optional<PriceList.Listing> listing,
            int regionalSurchargePercent,
            @Nullable Money usualSearchFee) {
        /** @param region the credential's, if it names one */
        public Optional<Pricing> pricingAt(Instant time, @Nullable String region) {
            boolean surcharged = regionalSurchargePercent > 0 && region != null && !region.equals("global");
            return listing.map(listed -> listed.pricingAt(time))
                    .map(pricing ->
                            surcharged ? pricing.map(rates -> rates.plusPercent(regionalSurchargePercent)) : pricing);
        }
    }

    private record ModelAt(String provider, String model) {}

    /**
     * @param imported a price list that comes before the bundled one, if the file exists and is not older
     * @param disabledProviders comma-separated names of providers that no call may go to
     */
    public Catalogue(Path imported, String disabledProviders) {
        PriceList shipped = bundled("prices.json", PriceList.class);
        List<PriceList> lists = new ArrayList<>(List.of(bundled("extra-prices.json", PriceList.class), shipped));
        if (Files.exists(imported)) {
            PriceList newer = read(imported);
            if (newer.date().isBefore(shipped.date())) {
                LOG.warn(
                        "The prices in {} are older than Bursar's own, of {}, and are not used",
                        imported,
                        shipped.date());
            } else {
                lists.add(lists.indexOf(shipped), newer);
            }
        }
        priceLists = List.copyOf(lists);
        for (String name : disabledProviders.toLowerCase(Locale.ROOT).split("[,\\s]+", -1)) {
            if (!name.isEmpty()) {
                disabled.add(known(name)
                        .orElseThrow(() -> new StartupFailure(
                                "BURSAR_DISABLED_PROVIDERS names \"" + name + "\", which is no provider."))
                        .name());
            }
        }
    }

    /** The provider's own name, for any of its spellings; the text itself if there is no such provider. */
    public static String canonicalName(String text) {
        return known(text.strip().toLowerCase(Locale.ROOT)).map(Provider::name).orElse(text);
    }

    /** Also if the operator has disabled it. */
    public static boolean hasProvider(String name) {
        return known(name).isPresent();
    }

    /** The names under which price lists file the providers that Bursar has. */
    public static Set<String> pricedProviders() {
        return PROVIDERS.stream()
                .flatMap(provider -> provider.priceLists().stream())
                .collect(Collectors.toSet());
    }

    /** Empty also for a provider that the operator has disabled. */
    public Optional<Provider> provider(String name) {
        return enabledProviders().filter(provider -> provider.isCalled(name)).findFirst();
    }

    public Stream<Provider> enabledProviders() {
        return PROVIDERS.stream().filter(provider -> !disabled.contains(provider.name()));
    }

    public ModelFacts factsOf(Provider provider, String model) {
        return facts.get(new ModelAt(provider.name(), model), key -> {
            Quirks known = Quirks.NONE;
            for (Quirks.Rule rule : quirks) {
                known = rule.match().matcher(model.toLowerCase(Locale.ROOT)).find() ? known.plus(rule) : known;
            }
            Optional<PriceList.Listing> listing = priceLists.stream()
                    .filter(list -> provider.serves(model))
                    .flatMap(list -> provider.priceLists().stream().flatMap(name -> list.find(name, model).stream()))
                    .findFirst();
            int surcharge = 0;
            Money searchFee = null;
            for (PriceSupplement supplement : supplements) {
                if (supplement.appliesTo(provider, model)) {
                    listing = listing.map(listed -> listed.map(supplement::addTo));
                    surcharge = requireNonNullElse(supplement.regionalSurchargePercent(), surcharge);
                    searchFee = searchFee == null ? supplement.perWebSearchNanosUsd() : searchFee;
                }
            }
            return new ModelFacts(known, listing, surcharge, searchFee == null ? latestSearchFee(provider) : searchFee);
        });
    }

    /** A deployment or a tuned model can have any name. The supplements list a provider's current fee last. */
    private @Nullable Money latestSearchFee(Provider provider) {
        return supplements.stream()
                .filter(supplement -> supplement.providers().contains(provider.name()))
                .flatMap(supplement -> Stream.ofNullable(supplement.perWebSearchNanosUsd()))
                .reduce((earlier, later) -> later)
                .orElse(null);
    }

    private static Optional<Provider> known(String name) {
        return PROVIDERS.stream().filter(provider -> provider.isCalled(name)).findFirst();
    }

    private static PriceList read(Path file) {
        try {
            PriceList list = Json.STORAGE.readValue(file, PriceList.class);
            requireNonNull(list.date());
            requireNonNull(list.providers());
            return list;
        } catch (RuntimeException fault) {
            throw new StartupFailure(
                    file + " is not a price list. Make it again with bursar prices import, or delete it.", fault);
        }
    }

    static <T> T bundled(String name, Class<T> type) {
        try (InputStream file = Catalogue.class.getResourceAsStream("/catalogue/" + name)) {
            return Json.STORAGE
                    .readerFor(type)
                    .with(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                    .readValue(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
