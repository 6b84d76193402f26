package dev.bursar.edge.routing;

import dev.bursar.edge.catalogue.PriceList;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.model.ModelView;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Resolves the model names that one caller may send. Nothing falls back to the demo provider. */
public record Routes(RouteTable table, Owner caller) {
    /** How fit a credential is for this caller, the best first. An invalid one is still tried, since that is how it recovers. */
    private enum Fitness {
        GOOD,
        INVALID,
        EXPIRED,
        CLOSED
    }

    /** Takes a model's name, {@code provider/model}, {@code @credential/model}, {@code @credential} or a name from the catalogue. */
    public Route resolve(String name, Purpose purpose) {
        if (name.equals(ModelNames.DEMO)) {
            return Route.DEMO;
        }
        List<ModelView> named = table.modelsByName().get(name);
        if (named != null) {
            return table.routeTo(pick(name, named), List.of());
        }
        return direct(name, purpose)
                .or(() -> nearest(
                                purpose,
                                account -> table.factsOf(account.site().provider(), name)
                                        .listing()
                                        .isPresent())
                        .map(account -> table.routeTo(account, name)))
                .orElseThrow(() -> unknownModel(name));
    }

    public Optional<Route.Account> account(CredentialId id) {
        return table.account(id).filter(account -> account.credential().owner().contains(caller));
    }

    /** For each of the tenant's own names that can be called, the model that is tried first. */
    public List<ListedModel> listed() {
        Stream<ListedModel> own = table.modelsByName().values().stream()
                .flatMap(named -> named.stream()
                        .filter(model -> accountOf(model).filter(this::isUsable).isPresent())
                        .limit(1))
                .map(model -> describe(model.settings().name(), table.routeTo(model, List.of()), model.createdAt()))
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
                        + ". Add it, or save or reactivate a credential for its provider.");
    }

    private ListedModel describe(String name, Route route, Instant createdAt) {
        return new ListedModel(
                name,
                route.provider().name(),
                createdAt,
                table.factsOf(route.provider(), route.upstreamModel())
                        .listing()
                        .map(PriceList.Listing::contextWindow)
                        .orElse(null),
                route.maxOutputTokens() == null ? route.quirks().maxOutputTokens() : route.maxOutputTokens());
    }

    /** Among the models with the fittest credentials and then the best priority, by weight. */
    private ModelView pick(String name, List<ModelView> byPriority) {
        Fitness best = fitnessOf(
                requireUsable(
                        byPriority.stream()
                                .flatMap(model -> accountOf(model).stream())
                                .min(Comparator.comparing(this::fitnessOf))
                                .orElseThrow(
                                        () -> byPriority.stream()
                                                        .allMatch(model -> table.account(model.settings()
                                                                        .credentialId())
                                                                .isPresent())
                                                ? unknownModel(name)
                                                : new Refusal(
                                                        ErrorCode.CREDENTIAL_UNAVAILABLE,
                                                        "The credential of the model " + name
                                                                + " is revoked or disabled. Enable it, or change the model's credential_id."))));
        ModelView chosen = null;
        long weights = 0;
        for (ModelView model : byPriority) {
            // A credential can expire between the two readings of the clock.
            boolean fit = accountOf(model)
                    .filter(account -> fitnessOf(account).compareTo(best) <= 0)
                    .isPresent();
            if (fit
                    && (chosen == null
                            || chosen.settings().priority() == model.settings().priority())) {
                weights += model.settings().weight();
                chosen = ThreadLocalRandom.current().nextLong(weights)
                                < model.settings().weight()
                        ? model
                        : chosen;
            }
        }
        return chosen == null ? pick(name, byPriority) : chosen;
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
                        .filter(account -> account.credential().purpose() == Purpose.BOTH
                                || account.credential().purpose() == purpose)
                        .filter(matches)
                        .min(Comparator.comparing(this::fitnessOf))
                        .stream())
                .findFirst()
                .map(this::requireUsable);
    }

    private static boolean isNamedBy(String prefix, Route.Account account) {
        CredentialView credential = account.credential();
        return account.site().provider().isCalled(prefix)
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
        return account(model.settings().credentialId());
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
