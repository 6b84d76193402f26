package dev.bursar.edge.call;

import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.money.Money;
import reactor.core.publisher.Mono;
import reactor.util.function.Tuple2;

/** Relays an unstreamed answer, after its charge is committed. */
record WholeRelay(Exchange exchange, Attempt attempt) {
    Mono<Void> run() {
        Mono<Tuple2<byte[], Charge>> booked = attempt.send(ProviderResponse::wholeBody)
                .single()
                .timeout(attempt.timeout(), Mono.error(attempt::timedOut), exchange.loop())
                .map(attempt.dialogue()::readAnswer)
                .onErrorResume(failure -> attempt.fail(failure, false).then(Mono.error(failure)))
                .zipWhen(body -> attempt.succeed());
        return exchange.detach(booked).flatMap(answer -> {
            Money cost = answer.getT2().costNanosUsd();
            if (cost == null) {
                exchange.setHeader("x-bursar-unpriced", "true");
            }
            exchange.setHeader("x-bursar-cost-nanos-usd", Long.toString(cost == null ? 0 : cost.nanos()));
            return exchange.reply(200, answer.getT1());
        });
    }
}
