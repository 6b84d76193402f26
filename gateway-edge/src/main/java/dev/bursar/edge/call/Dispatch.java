package dev.bursar.edge.call;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.cache.CacheUse;
import dev.bursar.edge.cache.Tape;
import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.Grant;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.metering.Waiter;
import dev.bursar.edge.protocol.Adjustments;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.routing.RouteTree;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Tries one target at a time: prepare, hold, relay, and settle. */
final class Dispatch {

    private final CallServices services;
    private final Screening screening;
    private final CacheUse cache;
    private final CallSettlement settlement;

    private final Exchange exchange;
    /** Both are replaced if the configuration changes while the call waits for its hold. */
    private volatile CallContext context;

    private volatile Holding holding;
    private volatile @Nullable StreamRelay relay;

    /** Where an answer came from that failed its check. */
    private volatile @Nullable Target rejected;

    private record Prepared(Attempt attempt, Demand demand) {}

    Dispatch(
            CallContext context,
            CallServices services,
            Screening screening,
            CacheUse cache,
            CallSettlement settlement) {
        this.context = context;
        this.services = services;
        this.screening = screening;
        this.cache = cache;
        this.settlement = settlement;
        this.holding = new Holding(context, services, settlement.account());
        this.exchange = context.exchange();
    }

    /** The latest attempt's stream; null before the first. */
    @Nullable
    StreamRelay relay() {
        return relay;
    }

    /** The client's answer: its frames, or its whole body. A failure is not booked here. */
    Flux<byte[]> answer(RouteTree tree) {
        Flux<byte[]> fresh = Flux.defer(() -> {
            cache.statusIfMissed().ifPresent(status -> settlement.trail().noteCache(status, null));
            return walk().through(tree);
        });
        Flux<byte[]> response = cache.find()
                .map(hit -> replay(hit)
                        .onErrorResume(
                                failure -> !(failure instanceof Miss miss && miss.kind() == Miss.Kind.FINAL),
                                failure -> fresh))
                .defaultIfEmpty(fresh)
                .flatMapMany(answer -> answer)
                .onErrorResume(failure -> rejected != null, failure -> askAgain(requireNonNull(rejected)))
                .onErrorMap(Miss.class, miss -> requireNonNull(miss.getCause()));
        return services.shutdown().cuts(response, exchange.loop());
    }

    private Walk walk() {
        return new Walk(exchange, services.clock(), leg -> tryOnce(leg, System.nanoTime()), settlement::beforePause);
    }

    private Flux<byte[]> askAgain(Target target) {
        return exchange.computeAside(() -> context.with(context.incoming()
                        .withBody(requireNonNull(context.check())
                                .correction(context.incoming().body()))))
                .flatMapMany(corrected -> new Dispatch(corrected, services, screening, cache, settlement)
                        .walk()
                        .through(target));
    }

    private Flux<byte[]> tryOnce(Walk.Leg leg, long sinceNanos) {
        Target target = leg.target();
        Mono<Void> earlierSettled =
                settlement.settleAttempt().onErrorMap(failure -> new Miss(Miss.Kind.FINAL, failure, 0));
        return earlierSettled
                .then(Mono.defer(() -> {
                    AccessGate.admit(
                            context.caller().terms(),
                            target.route(),
                            services.clock().instant());
                    return services.keys().open(context.caller(), target.route(), exchange.loop());
                }))
                .flatMap(opened -> exchange.compute(
                        exchange.memory().nextAttempt(),
                        exchange.takenBytes(),
                        () -> prepare(target, opened, cache.blankTape(target))))
                .flatMap(prepared -> {
                    Attempt attempt = prepared.attempt();
                    // The stream is opened first, so that a call which waits for its hold gets keep-alives.
                    openStream(attempt, leg.isLast());
                    return holding.obtain(
                                    leg,
                                    attempt,
                                    prepared.demand(),
                                    sinceNanos,
                                    current -> sameIn(planFor(current), target))
                            .map(grant -> Map.entry(attempt, grant));
                })
                .onErrorMap(Refusal.class, refusal -> new Miss(Miss.Kind.UNFIT, refusal, 0))
                .doOnError(Miss.class, miss -> settlement.trail().noteSkipped(target.route(), miss))
                .flatMapMany(held -> run(held.getKey(), held.getValue()))
                .onErrorResume(Waiter.Outdated.class, outdated -> tryAs(outdated.current(), leg, sinceNanos));
    }

    private Flux<byte[]> tryAs(Caller current, Walk.Leg leg, long sinceNanos) {
        AccessGate.admit(current.terms());
        context = context.as(current);
        holding = new Holding(context, services, settlement.account());
        RouteTree tree = planFor(current);
        return sameIn(tree, leg.target())
                .or(() -> tree.targets().findFirst())
                .map(target -> tryOnce(new Walk.Leg(target, leg.later(), leg.mayRetry()), sinceNanos))
                .orElseThrow(() -> tree.firstClosed().reason());
    }

    private RouteTree planFor(Caller current) {
        return context.as(current).plan(screening, services.cooldowns());
    }

    private static Optional<Target> sameIn(RouteTree tree, Target earlier) {
        Destination old = earlier.route().destination();
        return tree.targets()
                .filter(target -> Objects.equals(target.route().destination().credentialId(), old.credentialId())
                        && target.route().upstreamModel().equals(old.upstreamModel()))
                .findFirst();
    }

    /** An entry that cannot be put into the form that this client wants is passed over. */
    private Flux<byte[]> replay(CacheUse.Hit hit) {
        ProviderKeys.Opened keyless = new ProviderKeys.Opened(hit.target().route(), ProviderKey.none());
        return exchange.compute(
                        exchange.memory().nextAttempt(),
                        exchange.takenBytes(),
                        () -> prepare(hit.target(), keyless, hit.tape()))
                .flatMapMany(prepared -> holding.obtainForReplay(hit.target())
                        .onErrorMap(failure -> new Miss(Miss.Kind.FINAL, failure, 0))
                        .flatMapMany(grant -> {
                            settlement.trail().noteCache(hit.status(), hit.cost());
                            openStream(prepared.attempt(), false);
                            return run(prepared.attempt(), grant);
                        }));
    }

    private Prepared prepare(Target target, ProviderKeys.Opened opened, Tape tape) {
        Adjustments notes = new Adjustments();
        ClientRequest request = Rewriting.apply(context.incoming(), context.kind(), target, notes)
                .map(Incoming::decode)
                .orElse(context.request());
        Demand demand = request.summary().demand();
        Route route = request.isFree() ? opened.route().free() : opened.route().pricedFor(demand.shape());
        Link link = new Link(
                exchange.id(),
                services.clock().instant(),
                route,
                opened.key(),
                new UsageMeter(new PromptSize.Known(
                        demand.prompt().bound(), demand.prompt().guess())),
                notes,
                tape.needsRecasting(context.streamed()));
        Dialogue dialogue = request.dialogueWith(link);
        new PriceGate(context, target, link, screening.selection()).check(request, tape.isReplay());
        return new Prepared(
                new Attempt(exchange, target, link, dialogue, services.providers(), tape), request.demandAt(route));
    }

    private void openStream(Attempt attempt, boolean isLast) {
        if (context.streamed()) {
            StreamRelay stream =
                    new StreamRelay(attempt, heldFor(attempt, isLast), output -> conclude(attempt, output));
            exchange.setHeader("content-type", stream.format().contentType());
            relay = stream;
        }
    }

    private Flux<byte[]> run(Attempt attempt, Grant grant) {
        settlement.start(attempt);
        if (exchange.isClientGone()) {
            settlement.cancel();
            return Flux.empty();
        }
        StreamRelay stream = relay;
        return attempt.begin(grant, context.streamed())
                .flatMapMany(outbound -> stream == null
                        ? new WholeRelay(attempt).run(outbound).flatMap(output -> conclude(attempt, output))
                        : stream.run(outbound))
                .onErrorResume(failure ->
                        missed(attempt, failure, attempt.hasProduced() || (stream != null && stream.hasSent())));
    }

    private HeldFrames heldFor(Attempt attempt, boolean isLast) {
        if (screening.holdsOutput() || attempt.tape().isReplay()) {
            return new HeldFrames(HeldFrames.Until.END, true, exchange);
        }
        return new HeldFrames(
                isLast ? HeldFrames.Until.NOTHING : HeldFrames.Until.OUTPUT, screening.checksOutput(), exchange);
    }

    private Mono<byte[]> missed(Attempt attempt, Throwable failure, boolean hadBegun) {
        ErrorCode code = ErrorReply.of(failure).code();
        boolean ours = code == ErrorCode.INTERNAL_ERROR || code == ErrorCode.OVERLOADED;
        Miss miss = new Miss(
                hadBegun || ours ? Miss.Kind.FINAL : Miss.Kind.FAILED,
                failure,
                attempt.progress().refusedWith());
        boolean callerCaused = attempt.mayBeCallersFault(miss);
        settlement.attemptFailed(miss, callerCaused);
        if (miss.isTransient() && !callerCaused && !attempt.tape().isReplay()) {
            services.cooldowns().failed(attempt.link().route());
        }
        return attempt.reportKey(miss.error().code()).then(Mono.error(miss));
    }

    /** An answer that a guardrail has changed is not kept as a stored response, where it could be read as it was. */
    private Mono<byte[]> conclude(Attempt attempt, byte[] output) {
        attempt.progress().completed();
        return screening
                .output(output, context.streamed())
                .flatMap(screened -> checked(attempt, screened.orElse(output)).flatMap(answer -> {
                    Charge charge = attempt.count();
                    if (!attempt.tape().isReplay()) {
                        services.cooldowns().answered(attempt.link().route());
                    }
                    return settlement
                            .succeed()
                            .then(Mono.defer(() -> screened.isPresent() || attempt.repeatsAnId()
                                    ? Mono.empty()
                                    : attempt.dialogue().beforeEnd()))
                            .then(Mono.defer(() -> attempt.reportKey(null)))
                            .then(Mono.fromSupplier(() -> {
                                if (!attempt.wasCutShort(charge)) {
                                    cache.keep(
                                            attempt.target(),
                                            attempt.tape(),
                                            attempt.link().key(),
                                            charge);
                                }
                                if (!context.streamed()) {
                                    attempt.showCost(settlement.total());
                                }
                                return answer;
                            }));
                }));
    }

    private Mono<byte[]> checked(Attempt attempt, byte[] answer) {
        OutputCheck check = context.check();
        return check == null
                ? Mono.just(answer)
                : exchange.computeAside(() -> {
                    check.faultOf(answer).ifPresent(fault -> {
                        rejected = attempt.target();
                        throw fault;
                    });
                    return check.finish(answer);
                });
    }
}
