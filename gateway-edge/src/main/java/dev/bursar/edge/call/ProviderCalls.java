package dev.bursar.edge.call;

import dev.bursar.edge.demo.DemoProvider;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.provider.Addressing;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.provider.Transport;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Duration;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Sends a request along a route: over HTTP, or to the demo provider. */
public record ProviderCalls(Addressing addressing, Transport http, KeyReports reports) {
    private static final Duration LONGEST_DELETE = Duration.ofSeconds(10);

    <T> Flux<T> send(
            Link link, Outbound outbound, Runnable onSending, Function<ProviderResponse, Publisher<T>> reader) {
        Route.Account account = link.route().account();
        if (account == null) {
            return Flux.defer(() -> {
                onSending.run();
                return reader.apply(DemoProvider.answer(outbound));
            });
        }
        return Mono.defer(() ->
                        addressing.post(account.site(), link.key(), link.route().upstreamModel(), outbound))
                .flatMapMany(request -> http.send(request, onSending, reader));
    }

    /** Deletes a provider's own copy of a stored response. One that it no longer has is as good as deleted. */
    public Mono<Void> deleteResponse(Exchange exchange, Route.Account account, ProviderKey key, String id) {
        return addressing
                .deleteResponse(account.site(), key, id)
                .flatMapMany(request -> http.send(
                        request,
                        () -> {},
                        response -> response.smallJson(
                                        exchange,
                                        body -> new ProviderError(response.status(), body)
                                                .toFailure(response.headers(), key))
                                .filter(failure -> !response.isOk() && response.status() != 404)
                                .flatMap(Mono::error)))
                .then()
                .timeout(
                        LONGEST_DELETE,
                        Mono.error(() -> new Refusal(
                                ErrorCode.PROVIDER_TIMEOUT, "The provider did not delete its copy in time.")));
    }
}
