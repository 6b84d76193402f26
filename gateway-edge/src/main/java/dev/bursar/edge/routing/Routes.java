package dev.bursar.edge.routing;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.catalogue.PriceList;
import dev.bursar.edge.provider.Site;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.model.ModelSettings;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.Unit;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantSetup;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Resolves the model names that one tenant's clients may send. Nothing falls back to the demo provider. */
public final class Routes {
    private final Map<CredentialId, Route.Account> accounts = new LinkedHashMap<>();
    private final Map<String, List<ModelView>> modelsByName;
    private final List<ModelView> models;
    private final Catalogue catalogue;
    private final Clock clock;

    public Routes(TenantId tenantId, TenantSetup setup, Catalogue catalogue, Clock clock) {
        this.catalogue = catalogue;
        this.clock = clock;
        for (CredentialView credential : setup.credentials()) {
            catalogue
                    .provider(credential.provider())
                    .filter(provider -> credential.settings().enabled())
                    .ifPresent(provider -> accounts.put(
                            credential.id(),
                            new Route.Account(
                                    credential,
                                    credential.secretRef(tenantId),
                                    Site.of(provider, credential.settings()))));
        }
        models = setup.models();
        modelsByName = models.stream()
                .sorted(Comparator.comparingInt(model -> model.settings().priority()))
                .collect(Collectors.groupingBy(model -> model.settings().name()));
    }

    /** Takes a model's name, {@code provider/model}, {@code @credential/model}, {@code @credential} or a name from the catalogue. */
    public Route resolve(String name, Purpose purpose) {
        if (name.equals(ModelNames.DEMO)) {
            return Route.DEMO;
        }
        List<ModelView> named = modelsByName.get(name);
        if (named != null) {
            return routeTo(pick(name, named), List.of());
        }
        List<Route.Account> usable = accounts.values().stream()
                .filter(account -> account.credential().purpose() == Purpose.BOTH
                        || account.credential().purpose() == purpose)
                .toList();
        return direct(name, usable)
                .or(() -> usable.stream()
                        .filter(account -> factsOf(account, name).listing().isPresent())
                        .findFirst()
                        .map(account -> routeTo(account, name)))
                .orElseThrow(() -> unknownModel(name));
    }

    public Optional<Route.Account> account(CredentialId id) {
        return Optional.ofNullable(accounts.get(id));
    }

    /** For each of the tenant's own names that can be called, the model that is tried first. */
    public List<ListedModel> listed() {
        Stream<ListedModel> own = modelsByName.values().stream()
                .flatMap(named -> named.stream().filter(this::isUsable).limit(1))
                .map(model -> describe(model.settings().name(), routeTo(model, List.of()), model.createdAt()))
                .sorted(Comparator.comparing(ListedModel::name));
        return Stream.concat(own, Stream.of(new ListedModel(ModelNames.DEMO, "bursar", Instant.EPOCH, null, null)))
                .toList();
    }

    public ListedModel describe(String name) {
        return listed().stream()
                .filter(model -> model.name().equals(name))
                .findFirst()
                .orElseGet(() -> describe(name, resolve(name, Purpose.LLM), Instant.EPOCH));
    }

    public static Refusal unknownModel(String name) {
        return new Refusal(
                ErrorCode.MODEL_NOT_FOUND,
                "There is no model named " + JsonFaults.abbreviate(name)
                        + ". Add it, or save a credential for its provider.");
    }

    private ListedModel describe(String name, Route route, Instant createdAt) {
        return new ListedModel(
                name,
                route.provider().name(),
                createdAt,
                catalogue
                        .factsOf(route.provider(), route.upstreamModel())
                        .listing()
                        .map(PriceList.Listing::contextWindow)
                        .orElse(null),
                route.maxOutputTokens() == null ? route.quirks().maxOutputTokens() : route.maxOutputTokens());
    }

    /** Among the usable models of the best priority, by weight. */
    private ModelView pick(String name, List<ModelView> byPriority) {
        ModelView chosen = null;
        long weights = 0;
        for (ModelView model : byPriority) {
            if (isUsable(model)
                    && (chosen == null
                            || chosen.settings().priority() == model.settings().priority())) {
                weights += model.settings().weight();
                if (ThreadLocalRandom.current().nextLong(weights)
                        < model.settings().weight()) {
                    chosen = model;
                }
            }
        }
        if (chosen == null) {
            throw new Refusal(
                    ErrorCode.CREDENTIAL_UNAVAILABLE,
                    "The credential of the model " + name
                            + " is revoked or disabled. Enable it, or change the model's credential_id.");
        }
        return chosen;
    }

    private Optional<Route> direct(String name, List<Route.Account> usable) {
        int slash = name.indexOf('/');
        String prefix = slash < 0 ? name : name.substring(0, slash);
        return usable.stream()
                .filter(account -> isNamedBy(prefix, account))
                .findFirst()
                .flatMap(account -> Optional.ofNullable(
                                slash < 0 ? defaultModel(prefix, account) : name.substring(slash + 1))
                        .filter(upstreamModel -> !upstreamModel.isEmpty())
                        .map(upstreamModel -> routeTo(account, upstreamModel)));
    }

    private static boolean isNamedBy(String prefix, Route.Account account) {
        CredentialView credential = account.credential();
        return account.site().provider().isCalled(prefix)
                || prefix.equals("@" + credential.name())
                || prefix.equals("@" + credential.id());
    }

    private static @Nullable String defaultModel(String prefix, Route.Account account) {
        return prefix.startsWith("@") ? account.credential().settings().defaultModel() : null;
    }

    /** A model that the tenant has described keeps its price, its ceiling and its limits under any spelling. */
    private Route routeTo(Route.Account account, String upstreamModel) {
        List<ModelView> described = models.stream()
                .filter(model -> model.settings()
                                .credentialId()
                                .equals(account.credential().id())
                        && model.settings().upstreamModel().equals(upstreamModel))
                .toList();
        List<String> aliases = Stream.concat(
                        Stream.of(upstreamModel),
                        described.stream().map(model -> model.settings().name()))
                .toList();
        if (!described.isEmpty()) {
            return routeTo(described.get(0), aliases);
        }
        Catalogue.ModelFacts facts = factsOf(account, upstreamModel);
        return new Route(
                account.site().provider(),
                account,
                upstreamModel,
                null,
                null,
                pricing(null, facts),
                facts.quirks(),
                aliases);
    }

    private Route routeTo(ModelView model, List<String> aliases) {
        ModelSettings settings = model.settings();
        Route.Account account = requireNonNull(accounts.get(settings.credentialId()));
        Catalogue.ModelFacts facts = factsOf(account, settings.upstreamModel());
        return new Route(
                account.site().provider(),
                account,
                settings.upstreamModel(),
                model.id(),
                settings.maxOutputTokens(),
                pricing(settings.pricing(), facts),
                facts.quirks(),
                aliases);
    }

    /** A model's own prices replace the catalogue's, but leaving out the search fee does not make searches free. */
    private @Nullable Pricing pricing(@Nullable Pricing own, Catalogue.ModelFacts facts) {
        Pricing listed = facts.listing()
                .map(listing -> listing.pricingAt(clock.instant()))
                .orElse(null);
        if (own == null || listed == null || own.rates().perWebSearchNanosUsd() != null) {
            return own == null ? listed : own;
        }
        return own.map(rates -> Rates.of(unit -> (unit == Unit.WEB_SEARCH ? listed.rates() : rates).given(unit)));
    }

    private Catalogue.ModelFacts factsOf(Route.Account account, String upstreamModel) {
        return catalogue.factsOf(account.site().provider(), upstreamModel);
    }

    private boolean isUsable(ModelView model) {
        return accounts.containsKey(model.settings().credentialId());
    }
}
