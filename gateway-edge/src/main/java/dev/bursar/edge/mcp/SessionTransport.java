package dev.bursar.edge.mcp;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.mcp.McpServerSettings;
import dev.bursar.kernel.secret.Secret;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Streamable HTTP, or the older SSE, for the SDK's session. The SDK's own transports would pass by the address guard. */
final class SessionTransport implements McpClientTransport {
    private static final String SESSION = "mcp-session-id";
    private static final Duration LONGEST_FAREWELL = Duration.ofSeconds(5);

    private final McpHttp http;
    private final boolean sse;
    private final Duration timeout;
    private final Map<String, String> headers = new ConcurrentHashMap<>();
    private final CompletableFuture<Secret> endpoint = new CompletableFuture<>();
    private final Sinks.One<JsonNode> ending = Sinks.one();
    private final Disposable.Swap listening = Disposables.swap();
    private volatile Function<Mono<McpSchema.JSONRPCMessage>, Mono<McpSchema.JSONRPCMessage>> receiver =
            Function.identity();
    private volatile boolean ended;

    SessionTransport(McpHttp http, McpServerSettings.Transport kind, Duration timeout) {
        this.http = http;
        this.sse = kind == McpServerSettings.Transport.SSE;
        this.timeout = timeout;
    }

    void speak(String version) {
        if (version.matches("[\\w-]{1,30}")) {
            headers.put("mcp-protocol-version", version);
        }
    }

    boolean hasEnded() {
        return ended;
    }

    /** Fails when the stream that answers would come on has ended. */
    Mono<JsonNode> ending() {
        return ending.asMono();
    }

    @Override
    public Mono<Void> connect(Function<Mono<McpSchema.JSONRPCMessage>, Mono<McpSchema.JSONRPCMessage>> handler) {
        receiver = handler;
        if (sse) {
            listening.update(http.listen()
                    .concatMap(event -> "endpoint".equals(event.name())
                            ? http.resolve(event.data())
                                    .doOnNext(endpoint::complete)
                                    .then()
                            : http.messageIn(event).flatMap(this::receive))
                    .subscribe(
                            nothing -> {},
                            this::end,
                            () -> end(
                                    new Refusal(ErrorCode.PROVIDER_UNREACHABLE, "The MCP server closed its stream."))));
        }
        return Mono.empty();
    }

    @Override
    public Mono<Void> sendMessage(McpSchema.JSONRPCMessage message) {
        byte[] body = McpWire.bytesOf(message);
        if (sse) {
            return Mono.fromFuture(endpoint, true)
                    .flatMap(url -> http.send(new McpHttp.Request("POST", url, headers, body, true)))
                    .timeout(timeout);
        }
        Flux<JsonNode> answer = http.exchange(
                new McpHttp.Request("POST", null, headers, body, headers.containsKey(SESSION)),
                given -> given.printable(SESSION).ifPresent(id -> headers.putIfAbsent(SESSION, id)));
        if (!(message instanceof McpSchema.JSONRPCRequest request)) {
            return answer.then().timeout(timeout);
        }
        // The answer is read to its end, so that its connection can be used again.
        AtomicBoolean answered = new AtomicBoolean();
        return answer.concatMap(part -> receive(
                        part.has("method") || answered.getAndSet(true)
                                ? part
                                : ((ObjectNode) part).put("id", request.id().toString())))
                .takeUntilOther(Mono.delay(timeout))
                .then()
                .onErrorComplete(failure -> answered.get())
                .then(Mono.defer(() -> answered.get() ? Mono.empty() : Mono.error(McpHttp.fault("gave no answer"))));
    }

    @Override
    public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
        return McpWire.MAPPER.convertValue(data, type);
    }

    @Override
    public Mono<Void> closeGracefully() {
        listening.dispose();
        String id = headers.remove(SESSION);
        return id == null
                ? Mono.empty()
                : http.send(new McpHttp.Request("DELETE", null, Map.of(SESSION, id), new byte[0], false))
                        .timeout(LONGEST_FAREWELL)
                        .onErrorComplete();
    }

    private Mono<Void> receive(JsonNode message) {
        Object id = message.path("id").isNumber()
                ? message.path("id").numberValue()
                : message.path("id").stringValue(null);
        String method = message.path("method").stringValue("");
        if (id == null) {
            return method.isEmpty()
                    ? Mono.empty()
                    : receiver.apply(Mono.just(new McpSchema.JSONRPCNotification(method)))
                            .then();
        }
        return receiver.apply(Mono.just(
                        method.isEmpty() ? responseOf(id, message) : new McpSchema.JSONRPCRequest(method, id)))
                .then();
    }

    private static McpSchema.JSONRPCResponse responseOf(Object id, JsonNode message) {
        return message.path("result").isObject()
                ? McpSchema.JSONRPCResponse.result(id, message.path("result"))
                : McpSchema.JSONRPCResponse.error(
                        id,
                        new McpSchema.JSONRPCResponse.JSONRPCError(
                                McpSchema.ErrorCodes.INTERNAL_ERROR,
                                message.at("/error/message").stringValue("The answer has no result.")));
    }

    private void end(Throwable cause) {
        ended = true;
        // The stream does not tell whose result was too large, so none of several calls is charged for it.
        boolean unattributable = ending.currentSubscriberCount() > 1
                && cause instanceof Refusal refusal
                && refusal.code() == ErrorCode.TOOL_RESULT_TOO_LARGE;
        ending.tryEmitError(
                unattributable ? McpHttp.fault("sent a result that is too large for one of this key's calls") : cause);
        endpoint.completeExceptionally(cause);
    }
}
