package dev.bursar.edge.call;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Duration;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One try's unstreamed answer, in the client's terms. */
record WholeRelay(Attempt attempt) {
    Mono<byte[]> run(Outbound outbound) {
        Exchange exchange = attempt.exchange();
        Duration timeout = attempt.target().timeout();
        Lease lease = exchange.memory().answer();
        ChunkedBuffer whole = new ChunkedBuffer(lease);
        return attempt.send(outbound, response -> read(response, whole))
                .single()
                .timeout(timeout, Mono.error(() -> attempt.timedOut(timeout)), exchange.loop())
                .flatMap(body -> exchange.compute(
                                lease,
                                body.size(),
                                () -> attempt.link()
                                        .key()
                                        .scrub(attempt.dialogue().readAnswer(body.drain())))
                        .doOnError(
                                WholeRelay::isOverload,
                                failure -> attempt.link().meter().begin()))
                .doOnNext(answer -> {
                    if (!attempt.dialogue().keepsContent()) {
                        lease.releaseAllBut(Memory.sizeOfArray(answer.length));
                    }
                });
    }

    private static boolean isOverload(Throwable failure) {
        return failure instanceof Refusal refusal && refusal.code() == ErrorCode.OVERLOADED;
    }

    private Mono<ChunkedBuffer> read(ProviderResponse response, ChunkedBuffer whole) {
        Flux<byte[]> counted =
                response.body().doOnNext(chunk -> attempt.progress().received(chunk.length));
        return new ProviderResponse(response.status(), response.headers(), counted)
                .wholeBody(whole)
                // The provider has done the work, although its answer did not get here whole.
                .doOnError(
                        failure -> whole.size() > 0 || isOverload(failure),
                        failure -> attempt.link().meter().begin());
    }
}
