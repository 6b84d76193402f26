package dev.bursar.edge.provider;

import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** Carries a request to a provider. */
public interface Transport {
    /**
     * The body is read only as fast as the result is, and cancelling the result drops the connection.
     *
     * @param onSent runs once the provider has the whole request, and may start billing it
     */
    <T> Flux<T> send(ProviderRequest request, Runnable onSent, Function<ProviderResponse, Publisher<T>> reader);
}
