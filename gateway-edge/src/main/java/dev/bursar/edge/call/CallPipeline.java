package dev.bursar.edge.call;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.access.Directory;
import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.demo.DemoTransport;
import dev.bursar.edge.metering.ApplicableLimits;
import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.metering.Reservation;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.provider.Transport;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.server.RequestBodies;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import java.time.Clock;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** The steps of a call, in order: decode, gate, resolve the route, reserve, and relay, which settles. */
public final class CallPipeline {
    private static final Secret NO_KEY = new Secret("");

    private final Directory directory;
    private final Lookups lookups;
    private final SecretReader vault;
    private final LedgerGateway ledger;
    private final Transport http;
    private final Transport demo = new DemoTransport();
    private final Clock clock;

    private record Resolved(Caller caller, Route route, Secret key) {}

    public CallPipeline(
            Directory directory,
            Lookups lookups,
            SecretReader vault,
            LedgerGateway ledger,
            Transport http,
            Clock clock) {
        this.directory = directory;
        this.lookups = lookups;
        this.vault = vault;
        this.ledger = ledger;
        this.http = http;
        this.clock = clock;
    }

    public Mono<Void> serve(Exchange exchange, Caller caller, Function<byte[], ClientRequest> decoder) {
        return RequestBodies.decode(exchange, decoder).flatMap(request -> {
            caller.requireModel(request.model());
            return resolve(exchange, caller, request).flatMap(resolved -> reserveAndRelay(exchange, request, resolved));
        });
    }

    private Mono<Resolved> resolve(Exchange exchange, Caller caller, ClientRequest request) {
        return withKey(caller, request, exchange.loop())
                .onErrorResume(
                        // The key was rotated after the configuration was read.
                        failure -> failure instanceof Refusal refusal
                                && refusal.code() == ErrorCode.CREDENTIAL_UNAVAILABLE,
                        failure -> directory
                                .reread(caller.holder(), exchange.loop())
                                .flatMap(fresh -> withKey(fresh, request, exchange.loop())));
    }

    private Mono<Resolved> withKey(Caller caller, ClientRequest request, Scheduler loop) {
        Route route = caller.tenant().routes().resolve(request.model());
        Route.Account account = route.account();
        Mono<Secret> key = account == null
                ? Mono.just(NO_KEY)
                : vault.openIfCached(account.key())
                        .map(Mono::just)
                        .orElseGet(() -> Lookups.await(lookups.start(() -> vault.open(account.key())), loop));
        return key.map(secret -> new Resolved(caller, route, secret));
    }

    private Mono<Void> reserveAndRelay(Exchange exchange, ClientRequest request, Resolved resolved) {
        Route route = resolved.route();
        KeyHolder holder = resolved.caller().holder();
        ApplicableLimits limits = new ApplicableLimits(resolved.caller(), request.model());
        limits.requirePriceIfCapped(route, request.model());
        Call call = new Call(holder.key().id(), request.endpoint(), request.model(), request.streamed());
        CallAccount account = new CallAccount(
                ledger, holder.stamp(exchange.id(), clock.instant()), call, route.destination(), exchange.loop());
        Attempt attempt =
                new Attempt(exchange, request, route, resolved.key(), account, route.equals(Route.DEMO) ? demo : http);
        if (route.equals(Route.DEMO)) {
            exchange.setHeader("x-bursar-demo", "true");
        }
        return new Reservation(account, limits, request.demand(), route, exchange.loop(), clock)
                .obtain()
                .flatMap(grant -> {
                    attempt.begin(grant);
                    return request.streamed()
                            ? new StreamRelay(exchange, attempt).run()
                            : new WholeRelay(exchange, attempt).run();
                })
                // Whatever went wrong and wherever, no hold is left behind.
                .doOnError(attempt::failQuietly)
                .doOnCancel(attempt::abandon);
    }
}
