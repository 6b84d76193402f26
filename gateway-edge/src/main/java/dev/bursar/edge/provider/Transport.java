package dev.bursar.edge.provider;

import java.util.function.Function;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** Carries a request to a provider. */
public interface Transport {
    /**
     * The body is read only as fast as the result is, and cancelling the result drops the connection.
     *
     * @param onSending runs before the first byte is written, after which the provider may bill the request. If it throws, nothing is sent
     */
    <T> Flux<T> send(ProviderRequest request, Runnable onSending, Function<ProviderResponse, Publisher<T>> reader);
}
