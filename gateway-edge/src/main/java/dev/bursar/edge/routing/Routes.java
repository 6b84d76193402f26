package dev.bursar.edge.routing;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.access.Rights;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.model.ModelType;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.plan.CatalogueEntrySettings;
import dev.bursar.kernel.plan.Mode;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Resolves the model names that one caller may send. The tenant's own keys come first, and nothing falls back from them to the operator's or to the demo provider. */
public record Routes(RouteTable table, Owner caller, Offers offers, Mode mode) {
    private static final int MOST_CANDIDATES = 32;

    /** How fit a credential is for this caller, the best first. An invalid one is still tried, since that is how it recovers. */
    private enum Fitness {
        GOOD,
        INVALID,
        EXPIRED,
        CLOSED
    }

    /** Takes a model's name, {@code provider/model}, {@code @credential/model}, {@code @credential} or a name from the price list or the operator's catalogue. */
    List<Route> candidates(String name, Purpose purpose, RandomGenerator random) {
        List<ModelView> named = table.modelsByName().get(name);
        return named != null
                ? ranked(name, named, random)
                : List.of(name.equals(ModelNames.DEMO) ? Route.DEMO : unnamed(name, purpose));
    }

    /** A model at a given provider or credential. One of the tenant's names stands for its upstream model there. */
    Route via(String prefix, String name, Purpose purpose) {
        List<ModelView> named = modelsNamed(name);
        List<ModelView> there = named.stream()
                .filter(model -> accountOf(model)
                        .filter(account -> isNamedBy(prefix, account) && isUsable(account))
                        .isPresent())
                .toList();
        Optional<ModelView> enabled =
                there.stream().filter(RouteTable::isEnabled).findFirst();
        if (enabled.isPresent()) {
            return table.routeTo(enabled.get(), List.of(name));
        }
        if (!there.isEmpty() || RouteTable.areDisabled(inSight(named))) {
            throw disabledModel(name);
        }
        Route.Account account = nearest(purpose, candidate -> isNamedBy(prefix, candidate))
                .orElseThrow(() -> new Refusal(
                        ErrorCode.MODEL_NOT_FOUND,
                        "This caller has no active credential for " + JsonFaults.abbreviate(prefix) + "."));
        String usual = defaultModel("@", account, purpose);
        int slash = name.indexOf('/');
        String model = named.stream()
                .filter(RouteTable::isEnabled)
                .filter(other -> accountOf(other)
                        .filter(own ->
                                own.site().provider().equals(account.site().provider()))
                        .isPresent())
                .map(other -> other.settings().upstreamModel())
                .findFirst()
                .orElseGet(() -> named.isEmpty() ? name : requireNonNullElse(usual, name));
        if (named.isEmpty() && (name.startsWith("@") || (slash > 0 && isNamedBy(name.substring(0, slash), account)))) {
            model = slash < 0 ? usual : name.substring(slash + 1);
        }
        return table.routeTo(
                account,
                Optional.ofNullable(model).filter(found -> !found.isEmpty()).orElseThrow(() -> unknownModel(name)));
    }

    /** The next link of a chain, if it is in good order and has a model to go on with. */
    Optional<Route> fallbackOf(Route failed, CredentialId id, @Nullable String role, ModelType type) {
        return ownAccount(id)
                .filter(account -> fitnessOf(account) == Fitness.GOOD && serves(account, type.purpose()))
                .flatMap(account -> new Failover(table, failed, account).route(role, type));
    }

    /** Whether a key could ask for this route by some name. A tenant's own name means its own model, whatever else is called so. */
    public boolean isAmong(Route route, Rights rights, Purpose purpose) {
        return rights.allowsModel("*")
                || route.names().stream()
                        .filter(rights::allowsModel)
                        .anyMatch(name -> (route.aliases().contains(name) && !RouteTable.areDisabled(modelsNamed(name)))
                                || (!table.modelsByName().containsKey(name)
                                        && (name.equals(route.upstreamModel())
                                                || direct(name, purpose)
                                                        .filter(own -> Objects.equals(own.account(), route.account()))
                                                        .isPresent())));
    }

    private Route unnamed(String name, Purpose purpose) {
        return direct(name, purpose)
                .or(() -> nearest(
                                purpose,
                                account -> !account.credential().belongsToConfig()
                                        && table.factsOf(account.site().provider(), name)
                                                .listing()
                                                .isPresent())
                        .map(account -> table.routeTo(account, name)))
                .orElseGet(() -> offered(name, purpose));
    }

    /** The caller's own, or the operator's. */
    public Optional<Route.Account> account(CredentialId id) {
        return ownAccount(id).or(() -> offers.account(id));
    }

    public boolean hasOwnKey() {
        return caller.outwards().stream()
                .anyMatch(owner -> !table.accountsOf(owner).isEmpty());
    }

    boolean canCall(ModelView model) {
        return RouteTable.isEnabled(model)
                && accountOf(model).filter(this::isUsable).isPresent();
    }

    public static Refusal unknownModel(String name) {
        return new Refusal(
                ErrorCode.MODEL_NOT_FOUND,
                "There is no model named " + JsonFaults.abbreviate(name)
                        + ". Add it, or save or reactivate a credential for its provider.");
    }

    private static Refusal disabledModel(String name) {
        return new Refusal(
                ErrorCode.MODEL_NOT_FOUND,
                "The model " + JsonFaults.abbreviate(name) + " is disabled. Enable it, or choose another.");
    }

    private List<ModelView> modelsNamed(String name) {
        return table.modelsByName().getOrDefault(name, List.of());
    }

    private List<ModelView> inSight(List<ModelView> models) {
        return models.stream().filter(model -> accountOf(model).isPresent()).toList();
    }

    /** One of the operator's names. The caller's own credential serves it if there is one. */
    Route offered(String name, Purpose purpose) {
        CatalogueEntrySettings entry =
                offers.named(name).filter(found -> found.isOfferedIn(mode)).orElseThrow(() -> unknownModel(name));
        if (entry.deprecated()) {
            throw new Refusal(
                    ErrorCode.MODEL_DEPRECATED, "The operator has withdrawn the model " + name + ". Choose another.");
        }
        Optional<Route.Account> own = nearest(purpose, account -> isNamedBy(entry.provider(), account));
        if (own.isPresent()) {
            return table.routeTo(own.get(), entry.upstreamModel()).knownAs(name);
        }
        if (!entry.isPaidForIn(mode)) {
            throw new Refusal(
                    ErrorCode.NO_BYOK_KEY,
                    "The model " + name + " needs a credential of your own for " + entry.provider() + ".");
        }
        return offers.routeTo(entry)
                .orElseThrow(() -> new Refusal(
                        ErrorCode.CREDENTIAL_UNAVAILABLE,
                        "The operator's credential for the model " + name + " is revoked or disabled."));
    }

    /** The fittest credentials first, then the best priority, and then by weight. */
    private List<Route> ranked(String name, List<ModelView> named, RandomGenerator random) {
        record Option(ModelView model, Route.Account account, Fitness fitness) {}
        List<Option> options = (named.size() == 1
                        ? named
                        : Lottery.order(named, model -> model.settings().weight(), random))
                .stream()
                        .filter(RouteTable::isEnabled)
                        .flatMap(model ->
                                accountOf(model)
                                        .map(account -> new Option(model, account, fitnessOf(account)))
                                        .stream())
                        .sorted(Comparator.comparing(Option::fitness)
                                .thenComparingInt(
                                        option -> option.model().settings().priority()))
                        .toList();
        if (options.isEmpty()) {
            if (RouteTable.areDisabled(inSight(named))) {
                throw disabledModel(name);
            }
            throw named.stream()
                            .allMatch(model -> table.account(model.settings().credentialId())
                                    .isPresent())
                    ? unknownModel(name)
                    : new Refusal(
                            ErrorCode.CREDENTIAL_UNAVAILABLE,
                            "The credential of the model " + name
                                    + " is revoked or disabled. Enable it, or change the model's credential_id.");
        }
        requireUsable(options.get(0).account());
        return options.stream()
                .filter(option -> option.fitness().compareTo(Fitness.INVALID) <= 0)
                .limit(MOST_CANDIDATES)
                .map(option -> table.routeTo(option.model(), List.of(name)))
                .toList();
    }

    private static boolean serves(Route.Account account, Purpose purpose) {
        return account.credential().purpose() == Purpose.BOTH
                || account.credential().purpose() == purpose;
    }

    private Optional<Route> direct(String name, Purpose purpose) {
        int slash = name.indexOf('/');
        String prefix = slash < 0 ? name : name.substring(0, slash);
        return nearest(purpose, account -> isNamedBy(prefix, account))
                .flatMap(account -> Optional.ofNullable(
                                slash < 0 ? defaultModel(prefix, account, purpose) : name.substring(slash + 1))
                        .filter(upstreamModel -> !upstreamModel.isEmpty())
                        .map(upstreamModel -> table.routeTo(account, upstreamModel)));
    }

    /** A member's credential comes before the workspace's, and that before the tenant's. A bad one never passes the bill upwards. */
    private Optional<Route.Account> nearest(Purpose purpose, Predicate<Route.Account> matches) {
        return caller.outwards().stream()
                .flatMap(owner -> table.accountsOf(owner).stream()
                        .filter(account -> serves(account, purpose))
                        .filter(matches)
                        .min(Comparator.comparing(this::fitnessOf))
                        .stream())
                .findFirst()
                .map(this::requireUsable);
    }

    private static boolean isNamedBy(String prefix, Route.Account account) {
        CredentialView credential = account.credential();
        return (account.site().provider().isCalled(prefix) && !credential.belongsToConfig())
                || prefix.equals("@" + credential.name())
                || prefix.equals("@" + credential.id());
    }

    private static @Nullable String defaultModel(String prefix, Route.Account account, Purpose purpose) {
        CredentialSettings settings = account.credential().settings();
        String model = purpose == Purpose.EMBEDDING && settings.defaultEmbedModel() != null
                ? settings.defaultEmbedModel()
                : settings.defaultModel();
        return prefix.startsWith("@") ? model : null;
    }

    private Optional<Route.Account> accountOf(ModelView model) {
        return ownAccount(model.settings().credentialId());
    }

    private Optional<Route.Account> ownAccount(CredentialId id) {
        return table.account(id).filter(account -> account.credential().owner().contains(caller));
    }

    private Fitness fitnessOf(Route.Account account) {
        if (account.external() != null && !account.external().isOpenTo(caller.workspaceId())) {
            return Fitness.CLOSED;
        }
        if (account.expiresAt() != null && !table.now().isBefore(account.expiresAt())) {
            return Fitness.EXPIRED;
        }
        return account.isInvalid() ? Fitness.INVALID : Fitness.GOOD;
    }

    private boolean isUsable(Route.Account account) {
        return fitnessOf(account).compareTo(Fitness.INVALID) <= 0;
    }

    private Route.Account requireUsable(Route.Account account) {
        CredentialId id = account.credential().id();
        return switch (fitnessOf(account)) {
            case CLOSED ->
                throw new Refusal(
                        ErrorCode.WORKSPACE_NOT_ALLOWED,
                        "The key of " + id + " comes from a secret reference that is only for other workspaces.");
            case EXPIRED ->
                throw new Refusal(
                        ErrorCode.CREDENTIAL_UNAVAILABLE,
                        "The key of " + id + " has expired, 90 days after it was saved. Save it again.");
            case GOOD, INVALID -> account;
        };
    }
}
