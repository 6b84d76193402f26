package dev.bursar.edge.call;

import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.server.Exchange;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.publisher.Mono;

/** One try's unstreamed answer, in the client's terms. */
record WholeRelay(Attempt attempt) {
    Mono<byte[]> run(Outbound outbound) {
        Exchange exchange = attempt.exchange();
        Duration timeout = attempt.target().timeout();
        return attempt.send(outbound, this::read)
                .single()
                .timeout(timeout, Mono.error(() -> attempt.timedOut(timeout)), exchange.loop())
                .flatMap(body -> exchange.compute(
                        body.length,
                        () -> attempt.link().key().scrub(attempt.dialogue().readAnswer(body))));
    }

    private Mono<byte[]> read(ProviderResponse response) {
        AtomicBoolean hasContent = new AtomicBoolean();
        return response.wholeBody(bytes -> {
                    hasContent.set(true);
                    attempt.exchange().takeMemory(bytes);
                })
                // The provider has done the work, although its answer did not get here whole.
                .doOnError(
                        failure -> hasContent.get(),
                        failure -> attempt.link().meter().begin());
    }
}
