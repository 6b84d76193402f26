package dev.bursar.edge.server;

import dev.bursar.edge.access.Admission;
import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.tenant.ChangeFeed;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.util.pattern.PathPattern;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.netty.Connection;
import reactor.netty.channel.AbortedException;
import reactor.netty.http.server.HttpServerRequest;

/** What every request goes through: admission, finding its endpoint, authentication, and the shaping of errors. */
public final class EdgeHandler implements HttpHandler {
    private static final Logger LOG = LoggerFactory.getLogger(EdgeHandler.class);
    /** Ends even a stream whose client has stopped reading. */
    private static final Duration LONGEST_REQUEST = Duration.ofMinutes(65);

    private final List<Endpoint> endpoints;
    private final Function<ServerHttpRequest, ClientProtocol> protocols;
    private final ChangeFeed store;
    private final Admission admission;
    private final Capacity capacity;
    private final Map<EventLoop, Scheduler> loops = new ConcurrentHashMap<>();

    private record Health(String status) {}

    /** @param protocols tells from a request which SDK sent it, so that even an unknown path gets an error that it can read */
    public EdgeHandler(
            List<Endpoint> endpoints,
            Function<ServerHttpRequest, ClientProtocol> protocols,
            Admission admission,
            Capacity capacity,
            ChangeFeed store) {
        this.endpoints = endpoints;
        this.protocols = protocols;
        this.store = store;
        this.admission = admission;
        this.capacity = capacity;
    }

    @Override
    public Mono<Void> handle(ServerHttpRequest request, ServerHttpResponse response) {
        Exchange exchange = new Exchange(request, response, protocols.apply(request), loopOf(request), capacity);
        return Mono.defer(() -> dispatch(exchange))
                .timeout(
                        LONGEST_REQUEST,
                        Mono.error(() -> new Refusal(ErrorCode.PROVIDER_TIMEOUT, "The call took more than an hour.")),
                        exchange.loop())
                .onErrorResume(failure -> {
                    if (ErrorReply.of(failure).code() == ErrorCode.INTERNAL_ERROR && !isDisconnect(failure)) {
                        LOG.error("Request {} failed", exchange.id(), failure);
                    }
                    if (capacity.isDraining() && !response.isCommitted()) {
                        exchange.setHeader("connection", "close");
                    }
                    return exchange.replyError(failure);
                })
                .doFinally(signal -> exchange.leave());
    }

    private Mono<Void> dispatch(Exchange exchange) {
        capacity.enter();
        ServerHttpRequest request = exchange.request();
        PathContainer path = withoutTrailingSlash(request.getPath().pathWithinApplication());
        if (path.value().equals("/health")) {
            store.requireConnected();
            return exchange.replyJson(new Health("ok"));
        }
        StringJoiner allowed = new StringJoiner(", ");
        for (Endpoint endpoint : endpoints) {
            PathPattern.PathMatchInfo match = endpoint.path().matchAndExtract(path);
            if (match != null) {
                exchange.matched(match.getUriVariables());
                if (endpoint.method().equals(request.getMethod())) {
                    return admission.serve(exchange, endpoint.handler());
                }
                allowed.add(endpoint.method().name());
            }
        }
        if (allowed.length() > 0) {
            exchange.setHeader("allow", allowed.toString());
            throw new Refusal(
                    ErrorCode.METHOD_NOT_ALLOWED,
                    "This route of the gateway takes " + allowed + ". Management is on the admin port.");
        }
        throw new Refusal(
                ErrorCode.NOT_FOUND,
                "The gateway has no such route. An OpenAI SDK's base URL ends in /v1, and other SDKs' do not. Management is on the admin port.");
    }

    private static PathContainer withoutTrailingSlash(PathContainer path) {
        return path.value().endsWith("/") ? path.subPath(0, path.elements().size() - 1) : path;
    }

    private static boolean isDisconnect(Throwable failure) {
        return failure instanceof AbortedException || failure instanceof IOException;
    }

    private Scheduler loopOf(ServerHttpRequest request) {
        HttpServerRequest nativeRequest = ServerHttpRequestDecorator.getNativeRequest(request);
        return loops.computeIfAbsent(
                ((Connection) nativeRequest).channel().eventLoop(), Schedulers::fromExecutorService);
    }
}
