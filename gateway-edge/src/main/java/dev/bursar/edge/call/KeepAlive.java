package dev.bursar.edge.call;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;

/** Sends something during a silence, because coding agents and proxies give up on a stream that sends nothing. */
final class KeepAlive {
    static final Duration INTERVAL = Duration.ofSeconds(20);

    private KeepAlive() {}

    static Flux<byte[]> between(Flux<byte[]> frames, Supplier<byte[]> ping, Runnable onPing, Scheduler loop) {
        AtomicBoolean spoke = new AtomicBoolean();
        Sinks.Empty<Void> ended = Sinks.empty();
        Flux<byte[]> pings = Flux.interval(INTERVAL, loop)
                .filter(tick -> !spoke.getAndSet(false))
                .onBackpressureDrop()
                .map(tick -> ping.get())
                .filter(frame -> frame.length > 0)
                .doOnNext(sent -> onPing.run())
                .takeUntilOther(ended.asMono());
        return Flux.mergeDelayError(
                1, pings, frames.doOnNext(frame -> spoke.set(true)).doOnTerminate(ended::tryEmitEmpty));
    }
}
