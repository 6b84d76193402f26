package dev.bursar.edge.call;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.memory.RequestMemory;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One try's stream, read as fast as the client reads it. Its last frames follow the commit of its charge. */
final class StreamRelay {
    /** After its last frame a provider normally ends the response too, which lets the connection be used again. */
    private static final Duration WAIT_FOR_CLOSE = Duration.ofMillis(250);

    private final Attempt attempt;
    private final AnswerStream stream;
    private final HeldFrames held;
    private final Lease retained;

    /** For one chunk, and for its frames until the next is read. */
    private final Lease step;

    private final Function<byte[], Mono<byte[]>> conclusion;
    private volatile @Nullable RuntimeException reportedFailure;
    private volatile boolean sent;

    /** @param conclusion checks and books the answer, and returns it as the client may have it */
    StreamRelay(Attempt attempt, HeldFrames held, Function<byte[], Mono<byte[]>> conclusion) {
        this.attempt = attempt;
        this.stream = attempt.dialogue().openStream();
        this.held = held;
        this.retained = attempt.exchange().memory().newLease();
        this.step = retained.scratch();
        this.conclusion = conclusion;
    }

    StreamFormat format() {
        return stream.format();
    }

    boolean hasSent() {
        return sent;
    }

    boolean isPastContent() {
        return stream.progress().isAtLeast(Progress.ENDING);
    }

    Flux<byte[]> run(Outbound outbound) {
        attempt.exchange().setHeader("content-type", format().contentType());
        return attempt.send(outbound, ProviderResponse::body)
                // As a plain error, a broken connection would overtake frames that are waiting for the client.
                .materialize()
                .concatMap(signal -> Mono.just(signal).<byte[]>dematerialize().flatMap(this::read), 0)
                .timeout(silence(), frame -> silence(), Mono.error(() -> attempt.timedOut(longestSilence())))
                .takeUntil(frame -> reportedFailure != null)
                // Once the answer is whole, a broken connection can only cost the usage report.
                .onErrorComplete(failure -> isComplete())
                .concatWith(Mono.defer(() -> inStep(0, () -> framesOf(stream::finish))))
                .map(frames -> held.pass(frames, attempt.link().meter().hasOutput()))
                .filter(frames -> frames.length > 0)
                .doOnNext(frames -> start())
                .concatWith(Mono.defer(this::end))
                .doOnError(failure -> {
                    retained.close();
                    held.close();
                });
    }

    private Mono<byte[]> read(byte[] chunk) {
        return inStep(chunk.length, () -> framesOf(out -> stream.accept(chunk, out)));
    }

    /** Any chunk can complete a long event, so the work is as large as all that waits. */
    private Mono<byte[]> inStep(int chunkBytes, Supplier<byte[]> work) {
        return attempt.exchange()
                .compute(step, chunkBytes + retained.bytes() - step.bytes(), work)
                .doOnNext(frames -> {
                    // A reader may keep the last event, and the last frames may wait for the client.
                    if (chunkBytes > 0 && stream.progress() != Progress.CLOSED) {
                        step.releaseAllBut(frames.length);
                    }
                });
    }

    private void start() {
        if (!sent && stream.isPricedInAdvance()) {
            attempt.showCost(attempt.count());
        }
        if (!sent) {
            attempt.promptCounted().doOnTerminate(this::releasePrompt).subscribe();
        }
        sent = true;
    }

    /** Once the client has a frame, no other attempt can follow. */
    private void releasePrompt() {
        RequestMemory memory = attempt.exchange().memory();
        if (attempt.dialogue().keepsContent()) {
            memory.outbound().discard();
        } else {
            memory.releasePrompt();
        }
    }

    private boolean isComplete() {
        return stream.progress().isAtLeast(Progress.COMPLETE);
    }

    /** A config's timeout is for getting an answer started. */
    private Duration longestSilence() {
        return attempt.link().meter().hasOutput()
                ? attempt.link().route().timeout()
                : attempt.target().timeout();
    }

    private Mono<Long> silence() {
        return Mono.delay(
                stream.progress() == Progress.CLOSED ? WAIT_FOR_CLOSE : longestSilence(),
                attempt.exchange().loop());
    }

    /** Good frames that came in the same read as an error are still sent, before it. */
    private byte[] framesOf(Consumer<ChunkedBuffer> reading) {
        ChunkedBuffer frames = new ChunkedBuffer(Memory.CURRENT);
        try {
            if (reportedFailure == null) {
                reading.accept(frames);
            }
        } catch (Refusal | ProviderFailure failure) {
            // A refusal of memory can leave half a frame.
            if (failure instanceof Refusal refusal && refusal.code() == ErrorCode.OVERLOADED) {
                frames.clear();
            }
            reportedFailure = failure;
        }
        return attempt.link().key().scrub(frames.drain());
    }

    private Mono<byte[]> end() {
        if (reportedFailure != null) {
            return Mono.error(reportedFailure);
        }
        if (!isComplete()) {
            return Mono.error(
                    new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's stream ended before the answer did."));
        }
        return attempt.exchange()
                .compute(
                        retained,
                        retained.bytes() + held.size(),
                        () -> held.with(attempt.link().key().scrub(stream.ending())))
                .flatMap(conclusion)
                .map(held::unsentOf);
    }
}
