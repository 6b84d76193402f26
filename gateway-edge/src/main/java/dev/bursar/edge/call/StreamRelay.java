package dev.bursar.edge.call;

import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Relays a stream as fast as the client reads it. Its last frames follow the commit of its charge. */
final class StreamRelay {
    /** After its last frame a provider normally ends the response too, which lets the connection be used again. */
    private static final Duration WAIT_FOR_CLOSE = Duration.ofMillis(250);

    private final Exchange exchange;
    private final Attempt attempt;
    private final AnswerStream stream;
    private volatile @Nullable RuntimeException reportedFailure;
    private volatile boolean started;

    StreamRelay(Exchange exchange, Attempt attempt) {
        this.exchange = exchange;
        this.attempt = attempt;
        this.stream = attempt.dialogue().openStream();
    }

    Mono<Void> run() {
        Flux<byte[]> frames = attempt.send(ProviderResponse::body)
                .map(chunk -> framesOf(out -> stream.accept(chunk, out)))
                .timeout(silence(), frame -> silence(), Mono.error(attempt::timedOut))
                .takeUntil(frame -> reportedFailure != null)
                // Once the answer is whole, a broken connection can only cost the usage report.
                .onErrorComplete(failure -> stream.isComplete())
                .concatWith(Mono.fromSupplier(() -> framesOf(stream::finish)))
                .filter(frame -> frame.length > 0)
                .doOnNext(frame -> started = true)
                .concatWith(Mono.defer(this::end))
                .onErrorResume(this::fail);
        return exchange.replyStream(frames);
    }

    private Mono<Long> silence() {
        return Mono.delay(stream.isClosed() ? WAIT_FOR_CLOSE : attempt.timeout(), exchange.loop());
    }

    /** Good frames that came in the same read as an error are still sent, before it. */
    private byte[] framesOf(Consumer<ByteArrayOutputStream> step) {
        ByteArrayOutputStream frames = new ByteArrayOutputStream();
        try {
            if (reportedFailure == null) {
                step.accept(frames);
            }
        } catch (Refusal | ProviderFailure failure) {
            reportedFailure = failure;
        }
        return frames.toByteArray();
    }

    private Mono<byte[]> end() {
        if (reportedFailure != null) {
            return Mono.error(reportedFailure);
        }
        if (!stream.isComplete()) {
            return Mono.error(
                    new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's stream ended before the answer did."));
        }
        return attempt.succeed().map(charge -> stream.ending());
    }

    private Mono<byte[]> fail(Throwable failure) {
        Mono<byte[]> tell =
                started ? Mono.just(exchange.protocol().errorFrame(ErrorReply.of(failure))) : Mono.error(failure);
        return attempt.fail(failure, started).then(tell);
    }
}
