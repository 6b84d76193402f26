package dev.bursar.edge.access;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.Throttle;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.springframework.http.HttpStatus;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * Slows a flood of wrong keys and tokens by making it wait for its refusals, since refusing at full speed would take the
 * event loops from everyone. A valid key never waits, so callers behind one proxy cannot slow each other.
 */
public final class FailedAuthentications {
    static final int UNDELAYED_PER_SECOND = 100;
    static final Duration DELAY = Duration.ofMillis(500);

    /** Each is a request in progress, so they must stay a small part of what a node takes. */
    private static final int MAX_DELAYED = 1_000;

    private final Throttle<String> undelayed;
    private final Semaphore places;

    public FailedAuthentications(int maxRequests, Clock clock) {
        this.undelayed = new Throttle<>(UNDELAYED_PER_SECOND, Duration.ofSeconds(1), clock);
        this.places = new Semaphore(Math.min(MAX_DELAYED, maxRequests / 10));
    }

    /** Fails with the refusal, now or after the delay. */
    <T> Mono<T> refuse(Refusal refusal, Scheduler loop) {
        return Mono.defer(() -> {
            if (refusal.code().status() != HttpStatus.UNAUTHORIZED.value()
                    || undelayed.admit("node")
                    || !places.tryAcquire()) {
                return Mono.error(refusal);
            }
            return Mono.delay(DELAY, loop).doFinally(signal -> places.release()).then(Mono.error(refusal));
        });
    }
}
