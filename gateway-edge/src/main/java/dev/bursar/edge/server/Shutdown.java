package dev.bursar.edge.server;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.Variables;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.core.scheduler.Scheduler;

/** Cuts off the calls that are still running when a stopping node's grace period ends. */
public final class Shutdown {
    private static final int DEFAULT_GRACE_SECONDS = 30;
    private static final int LONGEST_GRACE_SECONDS = 3_600;

    private final Duration grace;
    private final Set<MonoSink<Boolean>> running = ConcurrentHashMap.newKeySet();
    private volatile boolean over;

    public Shutdown(Variables variables) {
        grace = variables.seconds("BURSAR_SHUTDOWN_GRACE_SECONDS", DEFAULT_GRACE_SECONDS, LONGEST_GRACE_SECONDS);
    }

    static Refusal refusal() {
        return Refusal.retryAfter(Duration.ofSeconds(1), ErrorCode.SHUTTING_DOWN, "This Bursar node is shutting down.");
    }

    /** The work is cancelled at the cut, and fails with {@code shutting_down} on its own loop. */
    public <T> Flux<T> cuts(Flux<T> work, Scheduler loop) {
        Mono<Boolean> cut = Mono.create(sink -> {
            running.add(sink);
            sink.onDispose(() -> running.remove(sink));
            if (over) {
                sink.success(true);
            }
        });
        AtomicBoolean wasCut = new AtomicBoolean();
        return work.takeUntilOther(cut.publishOn(loop).doOnNext(wasCut::set))
                .concatWith(Mono.defer(() -> wasCut.get() ? Mono.error(refusal()) : Mono.empty()));
    }

    Duration grace() {
        return grace;
    }

    void cutOff() {
        over = true;
        running.forEach(sink -> sink.success(true));
    }
}
