package dev.bursar.edge.call;

import dev.bursar.edge.server.Exchange;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.reactivestreams.Subscription;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.SignalType;

/**
 * Lets a stream run on for a while after its client has left.
 *
 * @param worthIt asked when the client leaves; if false, the stream is cancelled at once
 * @param onGivingUp runs if the stream has not ended in time
 */
record Lingering(Exchange exchange, BooleanSupplier worthIt, Duration longest, Runnable onGivingUp) {
    Flux<byte[]> around(Flux<byte[]> source) {
        return Flux.create(client -> source.subscribe(new BaseSubscriber<byte[]>() {
            private final Disposable.Composite onEnd = Disposables.composite();

            @Override
            protected void hookOnSubscribe(Subscription subscription) {
                client.onCancel(this::clientLeft).onRequest(this::request);
            }

            @Override
            protected void hookOnNext(byte[] frame) {
                client.next(frame);
            }

            @Override
            protected void hookOnComplete() {
                client.complete();
            }

            @Override
            protected void hookOnError(Throwable failure) {
                if (!client.isCancelled()) {
                    client.error(failure);
                }
            }

            @Override
            protected void hookFinally(SignalType type) {
                onEnd.dispose();
            }

            private void clientLeft() {
                if (!worthIt.getAsBoolean() || onEnd.isDisposed()) {
                    cancel();
                    return;
                }
                Disposable timer = Mono.delay(longest, exchange.loop()).subscribe(tick -> {
                    onGivingUp.run();
                    cancel();
                });
                Runnable done = exchange.retain();
                if (!onEnd.addAll(List.of(timer, done::run))) {
                    done.run();
                }
                requestUnbounded();
            }
        }));
    }
}
