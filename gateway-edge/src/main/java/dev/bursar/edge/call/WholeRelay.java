package dev.bursar.edge.call;

import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.server.Exchange;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.publisher.Mono;

/** Relays an unstreamed answer, after its charge is committed. Such a call cannot be stopped, so it runs on if its client leaves. */
record WholeRelay(Attempt attempt) {
    Mono<Void> run(Outbound outbound) {
        Exchange exchange = attempt.exchange();
        attempt.runOnAloneIf(() -> true);
        Mono<byte[]> booked = attempt.send(outbound, this::read)
                .single()
                .timeout(attempt.link().route().timeout(), Mono.error(attempt::timedOut), exchange.loop())
                .flatMap(body -> exchange.compute(
                        body.length,
                        () -> attempt.link().key().scrub(attempt.dialogue().readAnswer(body))))
                .onErrorResume(failure -> attempt.fail(failure, false).then(Mono.error(failure)))
                .delayUntil(body -> attempt.succeed().doOnNext(attempt::showCost));
        Runnable done = exchange.retain();
        return Mono.fromFuture(booked.doFinally(signal -> done.run()).toFuture(), true)
                .flatMap(body -> exchange.reply(200, body));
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
