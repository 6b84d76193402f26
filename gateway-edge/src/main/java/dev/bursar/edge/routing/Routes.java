package dev.bursar.edge.routing;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.provider.ProviderCatalogue;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.model.ModelSettings;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantSetup;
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

    public Routes(TenantId tenantId, TenantSetup setup, ProviderCatalogue providers) {
        for (CredentialView credential : setup.credentials()) {
            providers
                    .find(credential.provider())
                    .ifPresent(provider -> accounts.put(
                            credential.id(),
                            new Route.Account(
                                    credential,
                                    credential.secretRef(tenantId),
                                    provider,
                                    provider.baseUrlFor(credential.settings()))));
        }
        models = setup.models();
        modelsByName = models.stream()
                .sorted(Comparator.comparingInt(model -> model.settings().priority()))
                .collect(Collectors.groupingBy(model -> model.settings().name()));
    }

    /** Takes a model's name, {@code provider/model}, {@code @credential/model} or {@code @credential}. */
    public Route resolve(String name) {
        if (name.equals(ModelNames.DEMO)) {
            return Route.DEMO;
        }
        List<ModelView> named = modelsByName.get(name);
        if (named != null) {
            return pick(name, named);
        }
        return direct(name).orElseThrow(() -> unknownModel(name));
    }

    /** For each name that can be called, the model that is tried first. */
    public List<ListedModel> listed() {
        Stream<ListedModel> own = modelsByName.values().stream()
                .flatMap(named -> named.stream().filter(this::isUsable).limit(1))
                .map(model -> new ListedModel(
                        model.settings().name(), routeTo(model).provider().name(), model.createdAt()))
                .sorted(Comparator.comparing(ListedModel::name));
        return Stream.concat(own, Stream.of(new ListedModel(ModelNames.DEMO, "bursar", Instant.EPOCH)))
                .toList();
    }

    public static Refusal unknownModel(String name) {
        return new Refusal(
                ErrorCode.MODEL_NOT_FOUND,
                "There is no model named " + JsonFaults.abbreviate(name) + ". GET /v1/models lists the names.");
    }

    /** Among the usable models of the best priority, by weight. */
    private Route pick(String name, List<ModelView> byPriority) {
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
                    ErrorCode.CREDENTIAL_UNAVAILABLE, "The credential of the model " + name + " was revoked.");
        }
        return routeTo(chosen);
    }

    private Optional<Route> direct(String name) {
        int slash = name.indexOf('/');
        String prefix = slash < 0 ? name : name.substring(0, slash);
        return accounts.values().stream()
                .filter(account ->
                        account.credential().purpose() != Purpose.EMBEDDING && isNamedBy(prefix, account.credential()))
                .findFirst()
                .flatMap(account -> Optional.ofNullable(
                                slash < 0 ? defaultModel(prefix, account) : name.substring(slash + 1))
                        .filter(upstreamModel -> !upstreamModel.isEmpty())
                        .map(upstreamModel -> routeTo(account, upstreamModel)));
    }

    private static boolean isNamedBy(String prefix, CredentialView credential) {
        return prefix.equals(credential.provider())
                || prefix.equals("@" + credential.name())
                || prefix.equals("@" + credential.id());
    }

    private static @Nullable String defaultModel(String prefix, Route.Account account) {
        return prefix.startsWith("@") ? account.credential().settings().defaultModel() : null;
    }

    /** A model that the tenant has described keeps its price and ceiling under any spelling. */
    private Route routeTo(Route.Account account, String upstreamModel) {
        return models.stream()
                .filter(model -> model.settings()
                                .credentialId()
                                .equals(account.credential().id())
                        && model.settings().upstreamModel().equals(upstreamModel))
                .findFirst()
                .map(this::routeTo)
                .orElseGet(() -> new Route(account.provider(), account, upstreamModel, null, null, null));
    }

    private Route routeTo(ModelView model) {
        ModelSettings settings = model.settings();
        Route.Account account = requireNonNull(accounts.get(settings.credentialId()));
        return new Route(
                account.provider(),
                account,
                settings.upstreamModel(),
                model.id(),
                settings.maxOutputTokens(),
                settings.pricing());
    }

    private boolean isUsable(ModelView model) {
        return accounts.containsKey(model.settings().credentialId());
    }
}
