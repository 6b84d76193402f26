package dev.bursar.edge.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.RequestMemory;
import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.node.Requester;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** One request and its response. */
public final class Exchange {
    public static final String COST_HEADER = "x-bursar-cost-nanos-usd";
    /** What a call in progress takes apart from its content: its state, and that of its two connections. */
    private static final int REQUEST_BYTES = 24 * 1024;

    private static final int HEADER_BYTES = 64;

    private final RequestId id = RequestId.random();
    private final long startedNanos = System.nanoTime();
    private final ServerHttpRequest request;
    private final ServerHttpResponse response;
    private final Scheduler loop;
    private final Capacity capacity;
    private final AtomicLong takenBytes = new AtomicLong();
    private final AtomicInteger users = new AtomicInteger(1);
    private final AtomicBoolean left = new AtomicBoolean();
    private final ClientProtocol protocol;
    private Map<String, String> pathVariables = Map.of();
    private volatile boolean clientGone;
    private final @Nullable Exchange parent;
    private final AtomicLong costNanos = new AtomicLong();
    private volatile BiConsumer<RequestId, Refusal> refusals = (id, refusal) -> {};
    private volatile @Nullable Requester joined;
    private volatile RequestMemory memory;

    Exchange(
            ServerHttpRequest request,
            ServerHttpResponse response,
            ClientProtocol protocol,
            Scheduler loop,
            Capacity capacity) {
        this(request, response, protocol, loop, capacity, null);
    }

    private Exchange(
            ServerHttpRequest request,
            ServerHttpResponse response,
            ClientProtocol protocol,
            Scheduler loop,
            Capacity capacity,
            @Nullable Exchange parent) {
        this.parent = parent;
        this.request = request;
        this.response = response;
        this.protocol = protocol;
        this.loop = loop;
        this.capacity = capacity;
        this.memory =
                new RequestMemory(parent == null ? capacity.openLease(Capacity.ANONYMOUS) : parent.memory.newLease());
        setHeader("x-bursar-request-id", id.value());
    }

    /** For a call that Bursar makes on this request's behalf. It has an id of its own, sets no headers, and must be left. */
    public Exchange sideCall() {
        Exchange side = new Exchange(request, response, protocol, loop, capacity, this);
        side.refusals = refusals;
        users.incrementAndGet();
        try {
            capacity.enter();
        } catch (Refusal full) {
            side.leave();
            throw full;
        }
        return side;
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

    /** The same header as text; null if it is blank. Some clients send UTF-8, and others Latin-1. */
    public @Nullable String bursarText(String name) {
        String header = bursarHeader(name);
        if (header == null || header.isBlank()) {
            return null;
        }
        String utf8 = new String(header.getBytes(ISO_8859_1), UTF_8);
        return (utf8.contains("\uFFFD") ? header : utf8).strip();
    }

    /** Those of these headers that the request has. */
    public Map<String, String> headersNamed(List<String> names) {
        Map<String, String> found = new TreeMap<>();
        names.forEach(name -> Optional.ofNullable(request.getHeaders().get(name))
                .ifPresent(values -> found.put(name, String.join(",", values))));
        return found;
    }

    public void removeHeaders(Predicate<String> which) {
        if (parent == null && !response.isCommitted()) {
            response.getHeaders().headerNames().stream().filter(which).toList().forEach(response.getHeaders()::remove);
        }
    }

    /** Does nothing once the response has begun. */
    public void setHeader(String name, String value) {
        if (parent == null && !response.isCommitted()) {
            response.getHeaders().set(name, value);
        }
    }

    /** @throws Refusal if the tenant or the key has its share of the node already */
    public void countAs(Requester requester) {
        capacity.join(requester);
        joined = requester;
        Lease lease = capacity.openLease(requester);
        memory.close();
        memory = new RequestMemory(lease);
        lease.take(REQUEST_BYTES + 2 * headerBytes());
    }

    private long headerBytes() {
        LongAdder bytes = new LongAdder();
        request.getHeaders()
                .forEach((name, values) ->
                        values.forEach(value -> bytes.add(HEADER_BYTES + name.length() + value.length())));
        return bytes.sum();
    }

    public RequestMemory memory() {
        return memory;
    }

    public void reportRefusalsTo(BiConsumer<RequestId, Refusal> record) {
        refusals = record;
    }

    /** Puts a denial on record, also one that the client does not get as an HTTP error. */
    public void noteRefusal(Refusal refusal) {
        refusals.accept(id, refusal);
    }

    public void addCost(Money cost) {
        requireNonNullElse(parent, this).costNanos.addAndGet(cost.nanos());
    }

    /** Of this request's answers, with those of its side calls. */
    public Money totalCost() {
        return new Money(costNanos.get());
    }

    public void markClientGone() {
        clientGone = true;
    }

    /** Counts the request as in progress, also after its client has left, until the result is run. A shutdown waits for it. */
    public Runnable retain() {
        users.incrementAndGet();
        return this::leave;
    }

    /** The size of the content that this exchange has taken in, which tells how long work on it takes. */
    public long takenBytes() {
        return takenBytes.get();
    }

    /**
     * Does work that takes time in proportion to {@code bytes}: here if they are few, and else off the event loop, in
     * turn with other callers. What the work charges to {@link Memory#CURRENT} counts until the request ends.
     */
    public <T> Mono<T> compute(long bytes, Supplier<T> work) {
        return compute(memory.work(), bytes, work);
    }

    /** The same, with the work's memory charged to this lease. */
    public <T> Mono<T> compute(Lease lease, long bytes, Supplier<T> work) {
        Mono<T> result = capacity.compute(lease, bytes, work);
        return Capacity.isHeavy(bytes) ? result.publishOn(loop) : result;
    }

    /** For work whose result is small, so that its memory is released as soon as it is done. */
    public <T> Mono<T> computeAndRelease(long bytes, Supplier<T> work) {
        return Mono.using(memory::newLease, lease -> compute(lease, bytes, work), Lease::close);
    }

    /** For work whose size does not tell how long it takes. */
    public <T> Mono<T> computeAside(Supplier<T> work) {
        return compute(Long.MAX_VALUE, work);
    }

    public Mono<Void> replyJson(Object value) {
        return compute(takenBytes(), () -> Trees.bytesOf(Json.API, value)).flatMap(body -> reply(200, body));
    }

    /** The body is JSON, unless a content type was set. Whoever made it has charged for it. */
    public Mono<Void> reply(int status, byte[] body) {
        response.setRawStatusCode(status);
        response.getHeaders().putIfAbsent("content-type", List.of("application/json"));
        response.getHeaders().setContentLength(body.length);
        return new ResponseWriter(response, memory.newLease(), loop).writeWhole(body);
    }

    /** Nothing is sent until the first frame, so a failure before it can still be answered with its own status. */
    public Mono<Void> replyStream(Flux<byte[]> frames) {
        setHeader("cache-control", "no-cache");
        // Tells nginx not to gather the frames.
        setHeader("x-accel-buffering", "no");
        return new ResponseWriter(response, memory.newLease(), loop).writeStream(frames);
    }

    void matched(Map<String, String> variables) {
        pathVariables = variables;
    }

    /**
     * Charges for content until the request ends. Call it before the bytes are allocated, from any thread.
     *
     * @throws Refusal if there is no room
     */
    public void takeMemory(long bytes) {
        memory.work().take(bytes);
        noteContent(bytes);
    }

    /** For content that has been charged already. */
    public void noteContent(long bytes) {
        takenBytes.addAndGet(bytes);
    }

    public void leave() {
        if (users.decrementAndGet() == 0 && !left.getAndSet(true)) {
            memory.close();
            capacity.leave(joined);
            if (parent != null) {
                parent.leave();
            }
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
        setHeader("content-type", "application/json");
        response.getHeaders().remove(COST_HEADER);
        if (costNanos.get() > 0) {
            setHeader(COST_HEADER, Long.toString(costNanos.get()));
        }
        return reply(protocol.statusOf(error), Trees.bytesOf(protocol.errorBody(error)));
    }
}
