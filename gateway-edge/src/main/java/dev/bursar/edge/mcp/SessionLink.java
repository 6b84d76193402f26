package dev.bursar.edge.mcp;

import dev.bursar.edge.wire.Trees;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpClientSession;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.ProtocolVersions;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** For the versions of MCP that begin with {@code initialize}, on either transport. Bursar offers a server no capability. */
final class SessionLink implements McpLink {
    private static final TypeRef<JsonNode> JSON = new TypeRef<>() {};

    /** When it closes, the SDK also fails the requests that were given up, which Reactor would log as lost errors. */
    private static final Context QUIETLY = Context.of("reactor.onErrorDropped.local", (Consumer<Throwable>) late -> {});

    private final SessionTransport transport;
    private final McpClientSession session;

    /** It draws a random id, so it can block. */
    SessionLink(SessionTransport transport, Duration timeout, Runnable onToolsChanged) {
        this.transport = transport;
        McpClientSession.RequestHandler<Map<String, String>> pong = params -> Mono.just(Map.of());
        this.session = new McpClientSession(
                timeout,
                transport,
                Map.of(McpSchema.METHOD_PING, pong),
                Map.of(McpSchema.METHOD_NOTIFICATION_TOOLS_LIST_CHANGED, params -> Mono.fromRunnable(onToolsChanged)),
                connecting -> connecting);
    }

    Mono<McpLink> initialize() {
        return request(
                        McpSchema.METHOD_INITIALIZE,
                        McpSchema.InitializeRequest.builder(
                                        ProtocolVersions.MCP_2025_11_25,
                                        McpSchema.ClientCapabilities.builder().build(),
                                        McpSchema.Implementation.builder(McpWire.NAME, McpWire.VERSION)
                                                .build())
                                .build())
                .doOnNext(
                        result -> transport.speak(result.path("protocolVersion").stringValue("")))
                .then(Mono.defer(() -> session.sendNotification(McpSchema.METHOD_NOTIFICATION_INITIALIZED, Map.of())))
                .<McpLink>thenReturn(this)
                .doOnError(failure -> close())
                .doOnCancel(this::close);
    }

    @Override
    public Mono<JsonNode> listTools(@Nullable String cursor) {
        return request(McpSchema.METHOD_TOOLS_LIST, Trees.putIfAny(Trees.object(), "cursor", cursor));
    }

    @Override
    public Mono<JsonNode> callTool(JsonNode definition, ObjectNode arguments) {
        return request(
                McpSchema.METHOD_TOOLS_CALL,
                Trees.object().put("name", definition.path("name").asString()).set("arguments", arguments));
    }

    @Override
    public void close() {
        session.close();
        transport.close();
    }

    private Mono<JsonNode> request(String method, Object params) {
        // A stream that ends before its session has begun fails with its own cause, such as a refused connection.
        return Mono.defer(() -> transport.hasEnded() && !method.equals(McpSchema.METHOD_INITIALIZE)
                        ? Mono.error(new McpHttp.SessionLost())
                        : Mono.firstWithSignal(
                                transport.ending(),
                                session.sendRequest(method, params, JSON).contextWrite(QUIETLY)))
                .onErrorMap(McpError.class, error -> new ServerError(error.getMessage()));
    }
}
