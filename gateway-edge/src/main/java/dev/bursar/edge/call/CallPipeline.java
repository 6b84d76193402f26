package dev.bursar.edge.call;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.metering.ApplicableLimits;
import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.metering.Reservation;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.Adjustments;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.LedgerGateway;
import java.time.Clock;
import reactor.core.publisher.Mono;

/** The steps of a call, in order: gate, resolve the route, prepare, reserve, and relay, which settles. */
public final class CallPipeline {
    private final RouteResolution resolution;
    private final LedgerGateway ledger;
    private final ProviderCalls providers;
    private final Clock clock;

    public CallPipeline(RouteResolution resolution, LedgerGateway ledger, ProviderCalls providers, Clock clock) {
        this.resolution = resolution;
        this.ledger = ledger;
        this.providers = providers;
        this.clock = clock;
    }

    public Mono<Void> call(Exchange exchange, Caller caller, ClientRequest request) {
        ClientRequest.Summary summary = request.summary();
        AccessGate.admit(caller.terms());
        caller.requireModel(summary.model());
        Call call = Attribution.of(exchange, caller.access(), summary);
        return resolution
                .resolve(caller, summary.model(), request.purpose(), exchange.loop())
                .flatMap(resolved -> {
                    Route route = request.isFree()
                            ? resolved.route().free()
                            : resolved.route().pricedFor(summary.demand().shape());
                    Link link = new Link(
                            exchange.id(),
                            clock.instant(),
                            route,
                            resolved.key(),
                            new UsageMeter(summary.demand().prompt()),
                            new Adjustments());
                    AccessGate.admit(resolved.caller().terms(), route, link.startedAt());
                    ApplicableLimits limits = request.isFree()
                            ? ApplicableLimits.NONE
                            : ApplicableLimits.of(resolved.caller(), call, route, link.startedAt());
                    return exchange.compute(exchange.takenBytes(), () -> request.dialogueWith(link))
                            .flatMap(dialogue -> {
                                limits.requirePriceIfCapped(route, summary.model());
                                request.unpricedFeature(route).ifPresent(feature -> {
                                    limits.refuseIfCapped(feature);
                                    link.note("did not charge for " + feature);
                                });
                                return reserveAndRelay(
                                        new Attempt(
                                                exchange,
                                                link,
                                                dialogue,
                                                account(caller.access(), call, link, exchange),
                                                providers),
                                        summary,
                                        limits);
                            });
                });
    }

    private CallAccount account(Access access, Call call, Link link, Exchange exchange) {
        return new CallAccount(
                ledger,
                access.stamp(exchange.id(), link.startedAt()),
                call,
                link.route().destination(),
                exchange.loop());
    }

    private Mono<Void> reserveAndRelay(Attempt attempt, ClientRequest.Summary summary, ApplicableLimits limits) {
        Exchange exchange = attempt.exchange();
        Route route = attempt.link().route();
        if (route.isDemo()) {
            exchange.setHeader("x-bursar-demo", "true");
        }
        return new Reservation(
                        attempt.account(), limits, summary.demand().at(route.quirks()), route, exchange.loop(), clock)
                .obtain()
                .flatMap(grant -> attempt.begin(grant, summary.streamed()))
                .flatMap(outbound -> summary.streamed()
                        ? new StreamRelay(attempt).run(outbound)
                        : new WholeRelay(attempt).run(outbound))
                // Whatever went wrong and wherever, no hold is left behind.
                .doOnError(attempt::failQuietly)
                .doOnCancel(attempt::abandon);
    }
}
