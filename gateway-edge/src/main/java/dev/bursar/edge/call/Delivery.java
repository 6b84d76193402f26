package dev.bursar.edge.call;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.routing.RouteTree;
import dev.bursar.edge.server.Exchange;
import java.time.Duration;
import java.util.Optional;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Gets a call's answer to its client, and sees that no hold is left behind, whatever goes wrong and wherever. */
final class Delivery {
    /** A client that leaves with the whole answer must not escape the usage report that follows it. */
    private static final Duration WAIT_FOR_USAGE = Duration.ofSeconds(10);

    private final Exchange exchange;
    private final Dispatch dispatch;
    private final CallSettlement settlement;
    private volatile boolean started;

    Delivery(Exchange exchange, Dispatch dispatch, CallSettlement settlement) {
        this.exchange = exchange;
        this.dispatch = dispatch;
        this.settlement = settlement;
    }

    /** A try that is under way cannot be stopped, so it runs on if its client leaves. */
    Mono<byte[]> whole(RouteTree tree) {
        Runnable done = exchange.retain();
        Mono<byte[]> booked = dispatch.answer(tree)
                .singleOrEmpty()
                .doOnNext(settlement.watch()::sent)
                .onErrorResume(failure -> settlement.fail(failure, false).then(Mono.error(failure)));
        return Mono.fromFuture(
                        booked.doFinally(signal -> {
                                    settlement.watch().delivered();
                                    done.run();
                                })
                                .toFuture(),
                        true)
                .doOnCancel(exchange::markClientGone);
    }

    Mono<Void> stream(RouteTree tree) {
        Flux<byte[]> frames = dispatch.answer(tree)
                .doOnNext(frame -> started = true)
                .onErrorResume(this::fail)
                .doOnNext(settlement.watch()::sent)
                .doFinally(signal -> settlement.watch().delivered());
        Flux<byte[]> lasting =
                new Lingering(exchange, this::isPastContent, WAIT_FOR_USAGE, settlement::cancel).around(frames);
        return exchange.replyStream(KeepAlive.between(
                        lasting,
                        () -> format().map(StreamFormat::keepAlive).orElse(new byte[0]),
                        () -> started = true,
                        exchange.loop()))
                .doOnError(settlement::failQuietly)
                .doOnCancel(() -> {
                    exchange.markClientGone();
                    if (!isPastContent()) {
                        settlement.cancel();
                    }
                });
    }

    private boolean isPastContent() {
        StreamRelay relay = dispatch.relay();
        return relay != null && relay.isPastContent();
    }

    private Optional<StreamFormat> format() {
        return Optional.ofNullable(dispatch.relay()).map(StreamRelay::format);
    }

    private Mono<byte[]> fail(Throwable failure) {
        ErrorReply error = ErrorReply.of(failure);
        Optional<byte[]> frame = format().filter(format -> started || format.needsFrameFor(error))
                .map(format -> format.failure(error))
                .filter(bytes -> bytes.length > 0);
        return settlement.fail(failure, started).then(Mono.justOrEmpty(frame).switchIfEmpty(Mono.error(failure)));
    }
}
