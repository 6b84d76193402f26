package dev.bursar.edge.routing;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.provider.Site;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.model.ModelSettings;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Unit;
import dev.bursar.kernel.plan.CatalogueEntrySettings;
import dev.bursar.kernel.reference.ExternalKey;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.reference.SecretReferenceId;
import dev.bursar.kernel.reference.SecretReferenceView;
import dev.bursar.kernel.tenant.TenantSetup;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One tenant's enabled credentials and its models, and the routes that they make. {@link Routes} chooses among them. */
public final class RouteTable {
    private final Map<CredentialId, Route.Account> accounts = new HashMap<>();
    private final Map<Owner, List<Route.Account>> accountsByOwner = new HashMap<>();
    private final Map<String, List<ModelView>> modelsByName;
    private final List<ModelView> models;
    private final Catalogue catalogue;
    private final Clock clock;

    public RouteTable(TenantSetup setup, Catalogue catalogue, Clock clock) {
        this.catalogue = catalogue;
        this.clock = clock;
        TenantView tenant = setup.tenant();
        Map<SecretReferenceId, SecretReferenceView> references = setup.secretReferences().stream()
                .collect(Collectors.toMap(SecretReferenceView::id, reference -> reference));
        for (CredentialView credential : setup.credentials()) {
            List<SecretMapping> mappings = credential.key().secretMappings();
            catalogue
                    .provider(credential.provider())
                    .filter(provider -> credential.settings().enabled())
                    .ifPresent(provider -> add(new Route.Account(
                            credential,
                            credential.secretRef(tenant.id()),
                            Site.of(provider, credential.settings()),
                            mappings == null
                                    ? null
                                    : ExternalKey.of(tenant, mappings, id -> requireNonNull(references.get(id))),
                            credential.expiresAt(tenant.settings()))));
        }
        models = setup.models();
        modelsByName = models.stream()
                .sorted(Comparator.comparingInt(model -> model.settings().priority()))
                .collect(Collectors.groupingBy(model -> model.settings().name()));
    }

    Optional<Route.Account> account(CredentialId id) {
        return Optional.ofNullable(accounts.get(id));
    }

    /** Oldest first. */
    List<Route.Account> accountsOf(Owner owner) {
        return accountsByOwner.getOrDefault(owner, List.of());
    }

    /** Each list is in order of priority. */
    Map<String, List<ModelView>> modelsByName() {
        return modelsByName;
    }

    /** Oldest first. */
    Stream<ModelView> modelsOn(Route.Account account) {
        return models.stream()
                .filter(model -> model.settings()
                        .credentialId()
                        .equals(account.credential().id()));
    }

    static boolean isEnabled(ModelView model) {
        return model.settings().options().enabled();
    }

    /** Whether there are models here, and every one is disabled. */
    static boolean areDisabled(List<ModelView> models) {
        return !models.isEmpty() && models.stream().noneMatch(RouteTable::isEnabled);
    }

    /** The tenant's models for one upstream model, disabled ones too. */
    List<ModelView> describing(Route.Account account, String upstreamModel) {
        return modelsOn(account)
                .filter(model -> model.settings().upstreamModel().equals(upstreamModel))
                .toList();
    }

    Instant now() {
        return clock.instant();
    }

    /** A model that the tenant has described keeps its price, its ceiling and its limits under any spelling, even if it is disabled. */
    Route routeTo(Route.Account account, String upstreamModel) {
        List<ModelView> described = describing(account, upstreamModel);
        List<String> aliases =
                described.stream().map(model -> model.settings().name()).toList();
        if (!described.isEmpty()) {
            return routeTo(described.get(0), aliases);
        }
        Catalogue.ModelFacts facts = factsOf(account.site().provider(), upstreamModel);
        return new Route(
                account.site().provider(),
                account,
                upstreamModel,
                null,
                null,
                pricing(null, facts, account),
                facts.quirks(),
                aliases,
                this);
    }

    Route routeTo(ModelView model, List<String> aliases) {
        ModelSettings settings = model.settings();
        Route.Account account = requireNonNull(accounts.get(settings.credentialId()));
        Catalogue.ModelFacts facts = factsOf(account.site().provider(), settings.upstreamModel());
        return new Route(
                account.site().provider(),
                account,
                settings.upstreamModel(),
                model,
                settings.maxOutputTokens(),
                pricing(settings.pricing(), facts, account),
                facts.quirks(),
                aliases,
                this);
    }

    Route routeTo(Route.Account account, CatalogueEntrySettings entry) {
        Catalogue.ModelFacts facts = factsOf(account.site().provider(), entry.upstreamModel());
        return new Route(
                account.site().provider(),
                account,
                entry.upstreamModel(),
                null,
                entry.maxOutputTokens(),
                pricing(entry.pricing(), facts, account),
                facts.quirks(),
                List.of(entry.name()),
                this);
    }

    Catalogue.ModelFacts factsOf(Provider provider, String upstreamModel) {
        return catalogue.factsOf(provider, upstreamModel);
    }

    private void add(Route.Account account) {
        accounts.put(account.credential().id(), account);
        accountsByOwner
                .computeIfAbsent(account.credential().owner(), owner -> new ArrayList<>())
                .add(account);
    }

    /** A model's own prices replace the catalogue's, but leaving out the search fee does not make searches free. */
    private @Nullable Pricing pricing(@Nullable Pricing own, Catalogue.ModelFacts facts, Route.Account account) {
        Pricing listed = facts.pricingAt(
                        clock.instant(), account.credential().settings().region())
                .orElse(null);
        if (own != null && own.rates().priceNothing()) {
            return listed == null ? null : listed.allowing(own.allowUnpriced());
        }
        if (own == null || own.rates().perWebSearchNanosUsd() != null) {
            return own == null ? listed : own;
        }
        Money searchFee =
                listed == null ? facts.usualSearchFee() : listed.rates().perWebSearchNanosUsd();
        return searchFee == null ? own : own.map(rates -> rates.with(Unit.WEB_SEARCH, searchFee));
    }
}
