package dev.bursar.edge.metering;

import dev.bursar.edge.access.Admission;
import dev.bursar.edge.access.Caller;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.node.Requester;
import java.time.Duration;
import java.util.function.Predicate;
import reactor.core.publisher.Mono;

/**
 * The request for which a hold is wanted.
 *
 * @param sinceNanos when it began to ask, so that starting again does not lengthen its wait
 * @param sameTerms whether the call would ask for the same hold as the caller that it is given
 */
public record Waiter(
        Exchange exchange, Caller caller, Admission admission, long sinceNanos, Predicate<Caller> sameTerms) {
    /** What the call depends on has changed while it waited, so it must be prepared again. */
    public static final class Outdated extends RuntimeException {
        private final transient Caller current;

        private Outdated(Caller current) {
            super(null, null, false, false);
            this.current = current;
        }

        public Caller current() {
            return current;
        }
    }

    Requester requester() {
        return caller.access().requester();
    }

    Duration waited() {
        return Duration.ofNanos(System.nanoTime() - sinceNanos);
    }

    /** Fails with a refusal if the key has stopped working, or else with {@link Outdated}. */
    Mono<Void> recheck() {
        return admission
                .again(exchange)
                .filter(current ->
                        !current.equals(caller) && !(current.terms().equals(caller.terms()) && sameTerms.test(current)))
                .flatMap(current -> Mono.error(new Outdated(current)));
    }
}
