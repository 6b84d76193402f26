package dev.bursar.edge.call;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.routing.RouteTree;
import dev.bursar.edge.routing.RouteTree.Branch;
import dev.bursar.edge.routing.RouteTree.Choice;
import dev.bursar.edge.routing.RouteTree.Closed;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.edge.routing.Trigger;
import dev.bursar.edge.server.Exchange;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Goes through a route tree until a target answers, within bounds on tries and time. */
final class Walk {
    static final int MOST_TRIES = 12;
    private static final Duration MOST_WAITING = Duration.ofSeconds(60);
    private static final Duration LATEST_START = Duration.ofMinutes(30);

    private final Exchange exchange;
    private final Clock clock;
    private final Function<Leg, Flux<byte[]>> tryOnce;
    private final Supplier<Mono<Void>> beforePause;
    private int tries;
    private Duration waited = Duration.ZERO;

    /** @param later the targets that could follow */
    record Leg(Target target, List<Target> later, boolean mayRetry) {
        boolean isLast() {
            return later.isEmpty() && !mayRetry;
        }
    }

    /** @param tryOnce gives the client's answer, or fails with a {@link Miss} */
    Walk(Exchange exchange, Clock clock, Function<Leg, Flux<byte[]>> tryOnce, Supplier<Mono<Void>> beforePause) {
        this.beforePause = beforePause;
        this.exchange = exchange;
        this.clock = clock;
        this.tryOnce = tryOnce;
    }

    Flux<byte[]> through(RouteTree tree) {
        return visit(tree, List.of());
    }

    private Flux<byte[]> visit(RouteTree tree, List<Target> later) {
        if (tree instanceof Target target) {
            return tryTarget(target, later, 0);
        }
        return tree instanceof Choice choice
                ? tryBranches(choice.branches(), later, null)
                : Flux.error(new Miss(Miss.Kind.CLOSED, ((Closed) tree).reason(), 0));
    }

    private Flux<byte[]> tryBranches(List<Branch> branches, List<Target> later, @Nullable Miss earlier) {
        Branch first = branches.get(0);
        List<Branch> rest = branches.subList(1, branches.size());
        return visit(
                        first.tree(),
                        Stream.concat(
                                        rest.stream()
                                                .flatMap(branch -> branch.tree().targets()),
                                        later.stream())
                                .toList())
                .onErrorResume(Miss.class, own -> {
                    Miss miss = earlier == null ? own : earlier.then(own);
                    boolean leaves = own.leadsOn(first.leaveOn()) || miss.leadsOn(first.leaveOn());
                    return leaves && !rest.isEmpty() && mayGoOn() ? tryBranches(rest, later, miss) : Flux.error(miss);
                });
    }

    private Flux<byte[]> tryTarget(Target target, List<Target> later, int retriesDone) {
        boolean mayRetry = retriesDone < target.options().retries();
        return tryOnce.apply(new Leg(target, later, mayRetry)).onErrorResume(Miss.class, miss -> {
            tries += miss.kind() == Miss.Kind.FAILED ? 1 : 0;
            Optional<Duration> pause = mayRetry ? pauseAfter(miss, target, retriesDone) : Optional.empty();
            if (pause.isEmpty()) {
                return Flux.error(miss);
            }
            waited = waited.plus(pause.get());
            return beforePause
                    .get()
                    .then(Mono.delay(pause.get(), exchange.loop()))
                    .flatMapMany(tick -> mayGoOn() ? tryTarget(target, later, retriesDone + 1) : Flux.error(miss));
        });
    }

    private Optional<Duration> pauseAfter(Miss miss, Target target, int retriesDone) {
        if (miss.kind() != Miss.Kind.FAILED
                || !mayGoOn()
                || !miss.leadsOn(Trigger.TRANSIENT.unless(
                        requireNonNull(target.options().retry()).onStatusCodes()))) {
            return Optional.empty();
        }
        return Backoff.before(retriesDone, miss.error().retryHeaders(), clock.instant(), ThreadLocalRandom.current())
                .filter(pause -> waited.plus(pause).compareTo(MOST_WAITING) <= 0);
    }

    private boolean mayGoOn() {
        return tries < MOST_TRIES && !exchange.isClientGone() && exchange.elapsedMillis() < LATEST_START.toMillis();
    }
}
