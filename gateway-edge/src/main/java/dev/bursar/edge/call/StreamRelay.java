package dev.bursar.edge.call;

import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.provider.Outbound;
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
    /** A client that leaves with the whole answer must not escape the usage report that follows it. */
    private static final Duration WAIT_FOR_USAGE = Duration.ofSeconds(10);

    private final Exchange exchange;
    private final Attempt attempt;
    private final AnswerStream stream;
    private volatile @Nullable RuntimeException reportedFailure;
    private volatile boolean started;

    StreamRelay(Attempt attempt) {
        this.exchange = attempt.exchange();
        this.attempt = attempt;
        this.stream = attempt.dialogue().openStream();
    }

    Mono<Void> run(Outbound outbound) {
        attempt.runOnAloneIf(this::isPastContent);

        Flux<byte[]> frames = attempt.send(outbound, ProviderResponse::body)
                .map(chunk -> framesOf(out -> stream.accept(chunk, out)))
                .timeout(silence(), frame -> silence(), Mono.error(attempt::timedOut))
                .takeUntil(frame -> reportedFailure != null)
                // Once the answer is whole, a broken connection can only cost the usage report.
                .onErrorComplete(failure -> isComplete())
                .concatWith(Mono.fromSupplier(() -> framesOf(stream::finish)))
                .filter(frame -> frame.length > 0)
                .doOnNext(frame -> start())
                .concatWith(Mono.defer(this::end))
                .onErrorResume(this::fail);
        Flux<byte[]> lasting =
                new Lingering(exchange, this::isPastContent, WAIT_FOR_USAGE, attempt::bookAsCancelled).around(frames);
        return exchange.replyStream(
                stream.format().contentType(),
                KeepAlive.between(lasting, stream.format().keepAlive(), () -> started = true, exchange.loop()));
    }

    private void start() {
        if (!started && stream.isPricedInAdvance()) {
            attempt.showCost(attempt.charge(true));
        }
        started = true;
    }

    private boolean isPastContent() {
        return stream.progress().isAtLeast(Progress.ENDING);
    }

    private boolean isComplete() {
        return stream.progress().isAtLeast(Progress.COMPLETE);
    }

    private Mono<Long> silence() {
        return Mono.delay(
                stream.progress() == Progress.CLOSED
                        ? WAIT_FOR_CLOSE
                        : attempt.link().route().timeout(),
                exchange.loop());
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
        return attempt.link().key().scrub(frames.toByteArray());
    }

    private Mono<byte[]> end() {
        if (reportedFailure != null) {
            return Mono.error(reportedFailure);
        }
        if (!isComplete()) {
            return Mono.error(
                    new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's stream ended before the answer did."));
        }
        byte[] ending = attempt.link().key().scrub(stream.ending());
        return attempt.succeed().thenReturn(ending);
    }

    private Mono<byte[]> fail(Throwable failure) {
        ErrorReply error = ErrorReply.of(failure);
        boolean inStream = started || stream.format().needsFrameFor(error);
        byte[] frame = inStream ? stream.format().failure(error) : new byte[0];
        return attempt.fail(failure, started).then(frame.length > 0 ? Mono.just(frame) : Mono.error(failure));
    }
}
