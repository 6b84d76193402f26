package dev.bursar.edge.provider;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.server.Capacity;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.web.TrustedCertificates;
import dev.bursar.kernel.web.WebMessage;
import dev.bursar.kernel.web.WebUrls;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManagerFactory;
import org.reactivestreams.Publisher;
import org.springframework.util.function.ThrowingSupplier;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.channel.AbortedException;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;
import reactor.netty.resources.LoopResources;

/** HTTP/1.1 to providers and to tenants' own services, through the address guard. It follows no redirect, and uses no proxy or other setting from the environment. */
public final class HttpTransport implements Transport {
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;

    private final ConnectionProvider pool = ConnectionProvider.builder("providers")
            // Calls are bounded at the door, so none should wait for a connection here.
            .maxConnections(Capacity.MAX_REQUESTS)
            .maxIdleTime(Duration.ofSeconds(30))
            .evictInBackground(Duration.ofSeconds(30))
            .disposeInactivePoolsInBackground(Duration.ofMinutes(5), Duration.ofMinutes(5))
            .lifo()
            .build();
    private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);
    private final HttpClient client;

    public HttpTransport(AddressGuard guard, LoopResources loops, TrustedCertificates trust) {
        HttpClient plain = HttpClient.create(pool);
        this.client = trust.extended()
                .map(managers -> plain.secure(tls -> tls.sslContext(trusting(managers))))
                .orElse(plain)
                .runOn(loops)
                .channelGroup(connections)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .doOnChannelInit(
                        (observer, channel, remote) -> channel.pipeline().addFirst(new GuardedConnect(guard)));
    }

    /** Loads the resolver and native libraries, which would otherwise block an event loop during the first call. */
    public void warmUp() {
        client.warmup().block();
    }

    @Override
    public <T> Flux<T> send(
            ProviderRequest request, Runnable onSending, Function<ProviderResponse, Publisher<T>> reader) {
        return start(request, onSending)
                .response((response, content) -> reader.apply(new ProviderResponse(
                        response.status().code(), response.responseHeaders()::get, content.asByteArray())))
                .onErrorMap(failure -> describe(failure, "provider"));
    }

    /** For a small answer, which is read whole. */
    Mono<WebMessage.Answer> exchange(ProviderRequest request, int maxBytes, Memory memory) {
        return start(request, () -> {})
                .response((response, content) -> {
                    Map<String, String> headers = new HashMap<>();
                    response.responseHeaders().forEach(header -> headers.put(header.getKey(), header.getValue()));
                    return new ProviderResponse(response.status().code(), headers::get, content.asByteArray())
                            .upTo(maxBytes, new ChunkedBuffer(memory))
                            .map(ChunkedBuffer::drain)
                            .map(body -> {
                                if (body.length > maxBytes) {
                                    throw new Refusal(ErrorCode.PROVIDER_ERROR, "The server's answer is too long.");
                                }
                                return new WebMessage.Answer(response.status().code(), headers, body);
                            });
                })
                .single()
                .onErrorMap(failure -> describe(failure, "server"));
    }

    private HttpClient.ResponseReceiver<?> start(ProviderRequest request, Runnable onSending) {

        return client.request(HttpMethod.valueOf(request.method()))
                .uri(request.url())
                .send((outgoing, outbound) -> {
                    outgoing.requestHeaders().set(HttpHeaderNames.USER_AGENT, "Bursar");
                    request.headers().forEach(outgoing.requestHeaders()::set);
                    byte[] body = request.body();
                    onSending.run();
                    return body.length == 0 ? outbound : outbound.sendByteArray(Mono.just(body));
                });
    }

    private static SslContext trusting(TrustManagerFactory managers) {
        return ThrowingSupplier.of(() -> SslContextBuilder.forClient()
                        .trustManager(managers)
                        .endpointIdentificationAlgorithm("HTTPS")
                        .build())
                .get();
    }

    /** Fails whatever is still waiting for a server. */
    public void dropConnections() {
        connections.close().awaitUninterruptibly(1, TimeUnit.SECONDS);
        pool.dispose();
    }

    private static Throwable describe(Throwable failure, String peer) {
        Optional<Refusal> refusal = Causes.find(failure, Refusal.class);
        if (refusal.isPresent() || failure instanceof ProviderFailure) {
            return refusal.isPresent() ? refusal.get() : failure;
        }
        String cause;
        if (Causes.find(failure, UnknownHostException.class).isPresent()) {
            cause = "its host name does not resolve";
        } else if (Causes.find(failure, SSLException.class).isPresent()) {
            cause = "the TLS handshake failed";
        } else if (Causes.find(failure, ConnectException.class).isPresent()) {
            cause = "it does not accept connections";
        } else if (failure instanceof IOException || failure instanceof AbortedException) {
            cause = "the connection broke";
        } else if (failure instanceof DecoderException || failure instanceof IllegalArgumentException) {
            cause = "it does not answer in HTTP";
        } else {
            return failure;
        }
        return new Refusal(ErrorCode.PROVIDER_UNREACHABLE, "The call to the " + peer + " failed: " + cause + ".");
    }

    /** Sees the address that the socket is really about to use, so a name that resolves anew cannot slip past. */
    private static final class GuardedConnect extends ChannelOutboundHandlerAdapter {
        private final AddressGuard guard;

        GuardedConnect(AddressGuard guard) {
            this.guard = guard;
        }

        @Override
        public void connect(
                ChannelHandlerContext context, SocketAddress remote, SocketAddress local, ChannelPromise promise)
                throws Exception {
            InetSocketAddress address = (InetSocketAddress) remote;
            if (guard.allows(address.getHostString(), address.getAddress())) {
                super.connect(context, remote, local, promise);
            } else {
                promise.setFailure(new Refusal(ErrorCode.ADDRESS_NOT_ALLOWED, "The URL " + WebUrls.PRIVATE + "."));
            }
        }
    }
}
