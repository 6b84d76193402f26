package dev.bursar.edge.call;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.cache.CacheUse;
import dev.bursar.edge.embeddings.OpenAiEmbeddings;
import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.guardrail.Selection;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.protocol.TokenCounting;
import dev.bursar.edge.routing.Directions;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.routing.RouteTree;
import dev.bursar.edge.routing.RouteTree.Closed;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.routing.ConfigNode;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The steps of a call, in order: gate, decode, plan the route, check the input, and dispatch. */
public final class CallPipeline {
    private static final int EMBEDDING_TIMEOUT_MS = 5_000;

    private final CallServices services;

    public CallPipeline(CallServices services) {
        this.services = services;
    }

    /** A call that has passed its checks. */
    private record Admitted(
            CallContext context, RouteTree tree, Target first, Screening screening, CallSettlement settlement) {}

    public Mono<Void> call(Exchange exchange, Caller caller, Incoming incoming, Handling handling) {
        return admit(exchange, caller, incoming, handling).flatMap(this::deliver);
    }

    /** For an unstreamed call whose answer is not yet the client's. */
    public Mono<byte[]> answer(Exchange exchange, Caller caller, Incoming incoming, Handling handling) {
        return admit(exchange, caller, incoming, handling)
                .flatMap(call -> deliveryOf(call, call.tree()).whole(call.tree()));
    }

    private Mono<Admitted> admit(Exchange exchange, Caller caller, Incoming incoming, Handling handling) {
        AccessGate.admit(caller.terms());
        Directions directions =
                Directions.of(caller, exchange.bursarText("config"), providerOf(exchange), exchange.bursarText("role"));
        return exchange.compute(incoming.body().length, () -> decode(exchange, caller, directions, incoming, handling))
                .flatMap(context -> {
                    Screening screening = screeningOf(context, directions.config());
                    CallSettlement settlement = settlementOf(context, screening);
                    RouteTree tree = context.plan(screening, services.cooldowns());
                    Optional<Target> first = tree.targets().findFirst();
                    if (first.isEmpty()) {
                        return refuse(context, tree.firstClosed(), screening, settlement);
                    }
                    return screening
                            .input(context.incoming())
                            .onErrorResume(
                                    Refusal.class,
                                    refusal -> record(context, first.get().route(), refusal, settlement))
                            .flatMap(changed -> exchange.compute(changed.body().length, () -> context.with(changed)))
                            .defaultIfEmpty(context)
                            .map(screened -> new Admitted(screened, tree, first.get(), screening, settlement));
                });
    }

    /** A config can supply the model, as Portkey's clients expect. */
    private static CallContext decode(
            Exchange exchange, Caller caller, Directions directions, Incoming given, Handling handling) {
        Incoming incoming = given;
        ClientRequest request;
        try {
            request = incoming.decode();
        } catch (Refusal fault) {
            boolean lacksModel = given.formType() == null
                    && fault.fieldErrors().stream()
                            .anyMatch(error -> error.field().equals("model"))
                    && !RawObject.parse(given.body()).has("model");
            if (!lacksModel) {
                throw fault;
            }
            String model = directions
                    .impliedModel(Attribution.metadataOf(exchange, caller.access()))
                    .orElseThrow(() -> fault);
            incoming = given.withBody(
                    RawObject.parse(given.body()).patched(Trees.object().put("model", model), Set.of()));
            request = incoming.decode();
        }
        ClientRequest.Summary summary = request.summary();
        Call call = Attribution.of(
                exchange, caller.access(), summary.endpoint(), summary.model(), summary.streamed(), directions);
        return new CallContext(
                exchange, caller, handling.labels().apply(call), directions, incoming, request, handling.check());
    }

    private static @Nullable String providerOf(Exchange exchange) {
        String credential = exchange.bursarText("virtual-key");
        return credential == null ? exchange.bursarText("provider") : "@" + credential;
    }

    private Mono<Void> deliver(Admitted call) {
        CallContext context = call.context();
        Exchange exchange = context.exchange();
        if (context.request() instanceof TokenCounting counting
                && counting.isFree()
                && !counting.canBeCountedBy(call.first().route())) {
            exchange.setHeader(Exchange.COST_HEADER, "0");
            return exchange.replyJson(
                    counting.countAnswer(counting.summary().demand().prompt().guess()));
        }
        RouteTree way = context.request().isFree() ? call.first() : call.tree();
        Delivery delivery = deliveryOf(call, way);
        return context.streamed()
                ? delivery.stream(way)
                : delivery.whole(way).flatMap(body -> exchange.reply(200, body));
    }

    private Delivery deliveryOf(Admitted call, RouteTree way) {
        CallContext context = call.context();
        call.settlement().watch().admitted(context.incoming());
        CacheUse cache = new CacheUse(services.cache(), context, way, (model, text) -> embed(context, model, text));
        return new Delivery(
                context.exchange(),
                new Dispatch(context, services, call.screening(), cache, call.settlement()),
                call.settlement());
    }

    /** A call of its own, by the same caller and under the same limits. */
    private Mono<byte[]> embed(CallContext parent, String model, String text) {
        return Mono.using(
                parent.exchange()::sideCall,
                side -> {
                    Incoming incoming = new Incoming(
                            Trees.bytesOf(Trees.object().put("model", model).put("input", text)),
                            null,
                            OpenAiEmbeddings::new);
                    Directions directions =
                            new Directions(null, ConfigNode.withTimeout(EMBEDDING_TIMEOUT_MS), null, null);
                    CallContext context = new CallContext(
                            side,
                            parent.caller(),
                            Attribution.ofCacheLookup(parent.exchange().id(), parent.call(), model),
                            directions,
                            incoming,
                            incoming.decode(),
                            null);
                    Screening screening =
                            screeningOf(context, parent.directions().config());
                    CallSettlement settlement = settlementOf(context, screening);
                    RouteTree tree = context.plan(screening, services.cooldowns());
                    return new Delivery(
                                    side,
                                    new Dispatch(
                                            context,
                                            services,
                                            screening,
                                            new CacheUse(
                                                    services.cache(), context, tree, (name, input) -> Mono.empty()),
                                            settlement),
                                    settlement)
                            .whole(tree);
                },
                Exchange::leave);
    }

    private Screening screeningOf(CallContext context, ConfigNode config) {
        return new Screening(
                Selection.of(context.caller(), config, context.call()),
                services.scanners(),
                context.exchange(),
                context.kind());
    }

    private CallSettlement settlementOf(CallContext context, Screening screening) {
        Exchange exchange = context.exchange();
        return new CallSettlement(
                exchange,
                services.holds()
                        .accountFor(
                                context.caller()
                                        .access()
                                        .stamp(exchange.id(), services.clock().instant()),
                                context.call(),
                                exchange.loop()),
                screening,
                services.telemetry().watch(exchange, context.caller(), context.call()));
    }

    private <T> Mono<T> refuse(CallContext context, Closed closed, Screening screening, CallSettlement settlement) {
        Route route = closed.route();
        if (route == null || screening.selection().refusalOf(route).isEmpty()) {
            settlement.failQuietly(closed.reason());
            return Mono.error(closed.reason());
        }
        screening.noteRoute(route);
        return record(context, route, closed.reason(), settlement);
    }

    /** A call that a guardrail stops uses nothing, but has a record for the verdict. */
    private <T> Mono<T> record(CallContext context, Route route, Refusal refusal, CallSettlement settlement) {
        if (!services.blockedRecords().admit(context.caller().access().tenantId())) {
            settlement.failQuietly(refusal);
            return Mono.error(refusal);
        }
        return settlement
                .account()
                .open(route.destination())
                .onErrorComplete()
                .then(Mono.defer(() -> settlement.fail(refusal, false)))
                .doOnCancel(settlement::cancel)
                .then(Mono.error(refusal));
    }
}
