package dev.bursar.edge.call;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.access.Directory;
import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.reference.SecretManagers;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** Finds a model's route, and decrypts the key that it needs. */
public final class RouteResolution {
    /** Each try after the first follows one more rotation in the instant between two reads. */
    private static final int MOST_TRIES = 8;

    private final Directory directory;
    private final Lookups lookups;
    private final SecretReader vault;
    private final SecretManagers managers;

    record Resolved(Caller caller, Route route, ProviderKey key) {}

    public RouteResolution(Directory directory, Lookups lookups, SecretReader vault, SecretManagers managers) {
        this.managers = managers;
        this.directory = directory;
        this.lookups = lookups;
        this.vault = vault;
    }

    Mono<Resolved> resolve(Caller caller, String model, Purpose purpose, Scheduler loop) {
        return resolve(caller, model, purpose, loop, MOST_TRIES);
    }

    private Mono<Resolved> resolve(Caller caller, String model, Purpose purpose, Scheduler loop, int tries) {
        Route route = caller.routes().resolve(model, purpose);
        Route.Account account = route.account();
        if (account == null) {
            return Mono.just(new Resolved(caller, route, new ProviderKey(new Secret(""))));
        }
        return keyOf(account, loop)
                .map(key -> new Resolved(caller, route, key))
                .onErrorResume(
                        failure -> tries > 1
                                && failure instanceof Refusal refusal
                                && refusal.code() == ErrorCode.CREDENTIAL_UNAVAILABLE,
                        failure -> directory
                                .reread(caller.access(), loop)
                                .flatMap(fresh -> account.equals(fresh.routes()
                                                .resolve(model, purpose)
                                                .account())
                                        ? Mono.error(failure)
                                        : resolve(fresh, model, purpose, loop, tries - 1)));
    }

    public Mono<ProviderKey> keyOf(Route.Account account, Scheduler loop) {
        if (account.external() != null) {
            return Lookups.await(managers.fetch(account.external()), loop).map(ProviderKey::new);
        }
        return vault.openIfCached(account.key())
                .map(Mono::just)
                .orElseGet(() -> Lookups.await(lookups.start(() -> vault.open(account.key())), loop))
                .map(ProviderKey::new);
    }
}
