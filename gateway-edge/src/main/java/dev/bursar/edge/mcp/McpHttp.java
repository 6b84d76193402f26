package dev.bursar.edge.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.call.AttemptProgress;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.provider.ProviderRequest;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.provider.Transport;
import dev.bursar.edge.server.Capacity;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.SseParser;
import dev.bursar.edge.wire.Texts;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.mcp.McpAccess;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.web.WebUrls;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.util.function.ThrowingSupplier;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** HTTP to one MCP server, over the guarded connections. Its URL and headers are decrypted for each request. */
record McpHttp(
        Transport http, Supplier<Mono<McpAccess>> access, int mostBytes, Capacity capacity, Requester requester) {

    /** An answer is collected in a buffer that doubles, and is then copied. */
    private static final int COPIES = 3;

    private static final int LONGEST_SESSION_ERROR = 128 * 1024;

    /** The server did not take the request, because it no longer knows the session. */
    static final class SessionLost extends RuntimeException {
        SessionLost() {
            super(null, null, false, false);
        }
    }

    /** @param endpoint null for the server's own URL */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared or printed.
    record Request(
            String method, @Nullable Secret endpoint, Map<String, String> headers, byte[] body, boolean inSession) {}

    /** The messages of the answer, whether that is JSON or a stream of events. */
    Flux<JsonNode> exchange(Request request, Consumer<ProviderResponse.Headers> onHeaders) {
        return send(request, onHeaders, true).concatMap(this::messageIn);
    }

    /** For a request whose answer says nothing. */
    Mono<Void> send(Request request) {
        return send(request, headers -> {}, true).then();
    }

    /** A stream that lasts as long as its session. */
    Flux<SseEvent> listen() {
        return send(new Request("GET", null, Map.of(), new byte[0], false), headers -> {}, false);
    }

    /** The server names it, and so could have Bursar's headers sent elsewhere. */
    Mono<Secret> resolve(String endpoint) {
        return access.get().map(own -> {
            String url = ThrowingSupplier.of(() -> URI.create(own.url().reveal())
                            .resolve(endpoint.strip())
                            .toString())
                    .get((message, bad) -> fault("named an endpoint that is no URL"));
            if (!WebUrls.isValidWithQuery(url)
                    || !WebUrls.originOf(url).equals(WebUrls.originOf(own.url().reveal()))) {
                throw fault("named an endpoint at another origin");
            }
            return new Secret(url);
        });
    }

    /** Empty for an event that only keeps its stream alive. */
    Mono<JsonNode> messageIn(SseEvent event) {
        if (event.is("") || !List.of("", "message").contains(requireNonNullElse(event.name(), ""))) {
            return Mono.empty();
        }
        return Mono.using(
                        this::openLease,
                        lease ->
                                capacity.compute(lease, event.bytes().length, () -> Trees.readOrMissing(event.bytes())),
                        Lease::close)
                .filter(JsonNode::isObject)
                .switchIfEmpty(Mono.error(() -> fault("sent something that is not a JSON-RPC message")));
    }

    private Lease openLease() {
        return capacity.openLease(requester);
    }

    static Refusal fault(String what) {
        return new Refusal(ErrorCode.PROVIDER_ERROR, "The MCP server " + what + ".");
    }

    private Flux<SseEvent> send(
            Request request, Consumer<ProviderResponse.Headers> onHeaders, boolean boundedAsAWhole) {
        return access.get()
                .flatMapMany(own -> Flux.using(
                        this::openLease,
                        lease -> sendTracked(providerRequest(request, own), response -> {
                                    onHeaders.accept(response.headers());
                                    return read(request, response, counted(response.body(), lease, boundedAsAWhole));
                                })
                                .concatMap(event ->
                                        capacity.compute(lease, event.bytes().length, () -> scrubbed(event, own)))
                                .doOnNext(event -> lease.releaseAllBut(event.bytes().length)),
                        Lease::close))
                .onErrorMap(failure -> Causes.find(failure, Refusal.class)
                        .filter(refusal -> refusal.code() == ErrorCode.PROVIDER_UNREACHABLE)
                        .<Throwable>map(refusal ->
                                new Refusal(refusal.code(), refusal.detail().replace("provider", "MCP server")))
                        .orElse(failure));
    }

    /** A tool call is charged by how far it got, which it asks for through the subscriber's context. */
    private Flux<SseEvent> sendTracked(ProviderRequest request, Function<ProviderResponse, Flux<SseEvent>> reader) {
        return Flux.deferContextual(context -> {
            Optional<AttemptProgress> progress = context.getOrEmpty(AttemptProgress.class);
            return http.send(
                    request,
                    () -> progress.ifPresent(AttemptProgress::sending),
                    response -> reader.apply(
                            progress.map(known -> known.watch(response)).orElse(response)));
        });
    }

    private static ProviderRequest providerRequest(Request request, McpAccess own) {
        Map<String, String> headers = new HashMap<>(request.headers());
        headers.put("accept", "application/json, text/event-stream");
        headers.put("content-type", "application/json");
        own.headers().forEach((name, value) -> headers.put(name, value.reveal()));
        return new ProviderRequest(
                request.method(),
                requireNonNullElse(request.endpoint(), own.url()).reveal(),
                headers,
                request.body());
    }

    private Flux<byte[]> counted(Flux<byte[]> body, Lease lease, boolean boundedAsAWhole) {
        AtomicLong size = new AtomicLong();
        return body.doOnNext(chunk -> {
            if (boundedAsAWhole && size.addAndGet(chunk.length) > mostBytes) {
                throw ToolResults.tooLarge(mostBytes);
            }
            lease.take((long) COPIES * chunk.length);
        });
    }

    private static SseEvent scrubbed(SseEvent event, McpAccess own) {
        return "endpoint".equals(event.name()) ? event : new SseEvent(event.name(), own.scrub(event.data()));
    }

    private Flux<SseEvent> read(Request request, ProviderResponse response, Flux<byte[]> body) {
        int status = response.status();
        if (request.inSession() && status == HttpStatus.NOT_FOUND.value()) {
            return Flux.error(new SessionLost());
        }
        if (status == HttpStatus.TOO_MANY_REQUESTS.value() || status >= HttpStatus.INTERNAL_SERVER_ERROR.value()) {
            return Flux.error(fault("answered with status " + status));
        }
        if (status == HttpStatus.UNAUTHORIZED.value() || status == HttpStatus.FORBIDDEN.value()) {
            return Flux.error(
                    new Refusal(ErrorCode.CREDENTIAL_REJECTED, "The MCP server refused the key that is saved for it."));
        }
        if (response.isOk()
                && requireNonNullElse(response.headers().get("content-type"), "")
                        .startsWith("text/event-stream")) {
            SseParser parser = new SseParser(mostBytes, () -> ToolResults.tooLarge(mostBytes));
            return body.concatMapIterable(parser::feed)
                    .concatWith(Flux.defer(() -> Flux.fromIterable(parser.finish())));
        }
        if (status == HttpStatus.ACCEPTED.value() || request.method().equals("GET")) {
            return status == HttpStatus.ACCEPTED.value()
                    ? body.thenMany(Flux.empty())
                    : Flux.error(fault("answered with status " + status
                            + " and no stream of events; its transport may be streamable_http"));
        }
        return body.collect(ByteArrayOutputStream::new, ByteArrayOutputStream::writeBytes)
                .map(whole -> wholeAnswer(request, response, whole.toByteArray()))
                .flux();
    }

    /** An error can come as JSON-RPC under another status than 200. */
    private static SseEvent wholeAnswer(Request request, ProviderResponse response, byte[] body) {
        // Many servers say 400 for a session that they do not know. With the request's id, it is about the request.
        if (request.inSession()
                && response.status() == HttpStatus.BAD_REQUEST.value()
                && (body.length > LONGEST_SESSION_ERROR
                        || !Trees.readOrMissing(body).hasNonNull("id"))) {
            throw new SessionLost();
        }
        if (!response.isOk() && !Texts.containsAny(body, "\"jsonrpc\"")) {
            throw fault("answered with status " + response.status());
        }
        return new SseEvent(null, body);
    }
}
