package dev.bursar.edge.server;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.provider.HttpTransport;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.web.ServerCertificate;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ReactorHttpHandlerAdapter;
import org.springframework.util.function.ThrowingSupplier;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

/** The gateway port. */
public final class EdgeServer implements NodePart {

    /** Longer than load balancers keep idle connections, so that they close first. */
    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(11);

    private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);
    private final HttpServer server;
    private final Capacity capacity;
    private final Shutdown shutdown;
    private final HttpTransport providers;
    private @Nullable DisposableServer bound;

    public EdgeServer(
            EdgeAddress address,
            EdgeHandler handler,
            Capacity capacity,
            Shutdown shutdown,
            HttpTransport providers,
            LoopResources loops) {
        this.capacity = capacity;
        this.shutdown = shutdown;
        this.providers = providers;
        this.server = address.certificate()
                .map(EdgeServer::secure)
                .orElseGet(HttpServer::create)
                .bindAddress(() -> new InetSocketAddress(address.host(), address.port()))
                .runOn(loops)
                .idleTimeout(IDLE_TIMEOUT)
                .httpRequestDecoder(decoder -> decoder.maxHeaderSize(64 * 1024))
                .doOnChannelInit((observer, channel, remote) -> {
                    connections.add(channel);
                    channel.pipeline().addFirst(new StalledClients());
                    ConnectionMemory.install(channel, capacity.openLease(Capacity.ANONYMOUS));
                })
                .handle(new ReactorHttpHandlerAdapter(handler));
    }

    private static HttpServer secure(ServerCertificate certificate) {
        SslContext context = ThrowingSupplier.of(
                        () -> SslContextBuilder.forServer(certificate.keys()).build())
                .get();
        return HttpServer.create().secure(tls -> tls.sslContext(context));
    }

    public int port() {
        return requireNonNull(bound).port();
    }

    @Override
    public Stage stage() {
        return Stage.LISTENER;
    }

    @Override
    public void start() {
        providers.warmUp();
        bound = server.bindNow();
    }

    /** Calls get the grace period to finish. Those that need longer are cut, and booked like any other cut call. */
    @Override
    public void stop() throws InterruptedException {
        requireNonNull(bound).channel().close().await(1, TimeUnit.SECONDS);
        capacity.drain(shutdown.grace());
        shutdown.cutOff();
        capacity.drain(Duration.ofSeconds(2));
        providers.dropConnections();
        connections.close().await(1, TimeUnit.SECONDS);
        capacity.drain(Duration.ofSeconds(2));
    }
}
