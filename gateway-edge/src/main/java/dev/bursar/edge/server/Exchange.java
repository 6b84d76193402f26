package dev.bursar.edge.server;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.RequestId;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** One request and its response. */
public final class Exchange {
    private final RequestId id = RequestId.random();
    private final long startedNanos = System.nanoTime();
    private final ServerHttpRequest request;
    private final ServerHttpResponse response;
    private final Scheduler loop;
    private final Capacity capacity;
    private final AtomicLong takenBytes = new AtomicLong();
    private final AtomicInteger users = new AtomicInteger(1);
    private ClientProtocol protocol;
    private Map<String, String> pathVariables = Map.of();
    private volatile boolean clientGone;

    Exchange(
            ServerHttpRequest request,
            ServerHttpResponse response,
            ClientProtocol protocol,
            Scheduler loop,
            Capacity capacity) {
        this.request = request;
        this.response = response;
        this.protocol = protocol;
        this.loop = loop;
        this.capacity = capacity;
        setHeader("x-bursar-request-id", id.value());
    }

    public RequestId id() {
        return id;
    }

    public ServerHttpRequest request() {
        return request;
    }

    public ClientProtocol protocol() {
        return protocol;
    }

    /** The event loop of the client's connection. Work returns to it after waiting for another thread. */
    public Scheduler loop() {
        return loop;
    }

    public long elapsedMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startedNanos);
    }

    public boolean isClientGone() {
        return clientGone;
    }

    public String pathVariable(String name) {
        return requireNonNull(pathVariables.get(name));
    }

    /** Portkey's clients send the same headers under their own prefix. */
    public @Nullable String bursarHeader(String name) {
        String value = request.getHeaders().getFirst("x-bursar-" + name);
        return value != null ? value : request.getHeaders().getFirst("x-portkey-" + name);
    }

    public void setHeader(String name, String value) {
        response.getHeaders().set(name, value);
    }

    /** Lets work run to its end even if the client leaves. A shutdown waits for it. */
    public <T> Mono<T> detach(Mono<T> work) {
        users.incrementAndGet();
        return Mono.fromFuture(work.doFinally(signal -> leave()).toFuture(), true)
                .doOnCancel(() -> clientGone = true);
    }

    public Mono<Void> replyJson(Object value) {
        return reply(200, Json.API.writeValueAsBytes(value));
    }

    public Mono<Void> reply(int status, byte[] json) {
        response.setRawStatusCode(status);
        setHeader("content-type", "application/json");
        response.getHeaders().setContentLength(json.length);
        return response.writeWith(Mono.just(response.bufferFactory().wrap(json)));
    }

    /** Nothing is sent until the first frame, so a failure before it can still be answered with its own status. */
    public Mono<Void> replyStream(Flux<byte[]> frames) {
        setHeader("content-type", "text/event-stream; charset=utf-8");
        setHeader("cache-control", "no-cache");
        // Tells nginx not to gather the frames.
        setHeader("x-accel-buffering", "no");
        return response.writeAndFlushWith(
                frames.map(frame -> Mono.just(response.bufferFactory().wrap(frame))));
    }

    void matched(Endpoint endpoint, Map<String, String> variables) {
        protocol = endpoint.protocol();
        pathVariables = variables;
    }

    void takeMemory(long bytes) {
        takenBytes.addAndGet(bytes);
        capacity.take(bytes);
    }

    void leave() {
        if (users.decrementAndGet() == 0) {
            capacity.leave(takenBytes.get());
        }
    }

    Mono<Void> replyError(Throwable failure) {
        if (response.isCommitted()) {
            // Closing the connection is the only way left to say that the answer is not whole.
            return Mono.error(failure);
        }
        ErrorReply error = ErrorReply.of(failure);
        setHeader("x-bursar-error-code", error.code().wireName());
        error.retryHeaders().forEach(this::setHeader);
        return reply(error.status(), protocol.errorBody(error));
    }
}
