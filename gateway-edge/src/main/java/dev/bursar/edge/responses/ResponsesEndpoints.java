package dev.bursar.edge.responses;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.call.CallPipeline;
import dev.bursar.edge.call.Handling;
import dev.bursar.edge.call.ProviderCalls;
import dev.bursar.edge.call.ProviderKeys;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.server.Endpoint;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.server.RequestBodies;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpMethod;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** Creates, retrieves and deletes responses. Bursar's own store decides whose a response is, never the provider. */
public final class ResponsesEndpoints {
    private static final Logger LOG = LoggerFactory.getLogger(ResponsesEndpoints.class);

    /** Memory that is short now is mostly free a moment later. */
    private static final Retry WHILE_OVERLOADED = Retry.backoff(4, Duration.ofMillis(100))
            .filter(failure -> ErrorReply.of(failure).code() == ErrorCode.OVERLOADED)
            .onRetryExhaustedThrow((spec, signal) -> signal.failure());

    private final CallPipeline calls;
    private final ProviderKeys keys;
    private final ProviderCalls providers;
    private final ResponseStorage storage;

    public ResponsesEndpoints(CallPipeline calls, ProviderKeys keys, ProviderCalls providers, ResponseStorage storage) {
        this.calls = calls;
        this.keys = keys;
        this.providers = providers;
        this.storage = storage;
    }

    public List<Endpoint> all() {
        return List.of(
                Endpoint.post("/v1/responses", this::create),
                // Codex tries a WebSocket first. This status makes it fall back at once.
                Endpoint.get(
                        "/v1/responses",
                        (exchange, caller) -> Mono.error(
                                new Refusal(ErrorCode.UPGRADE_REQUIRED, "WebSockets are not served. Use POST."))),
                Endpoint.get("/v1/responses/{id}", this::retrieve).needing(Scope.COMPLETIONS_READ),
                Endpoint.of(HttpMethod.DELETE, "/v1/responses/{id}", this::delete));
    }

    private Mono<Void> create(Exchange exchange, Caller caller) {
        return RequestBodies.decode(exchange, RawObject::parse)
                .flatMap(body -> withStoredItems(exchange, caller, body))
                .flatMap(body -> Mono.justOrEmpty(ResponsesRequest.previousIdIn(body))
                        .flatMap(id ->
                                storage.read(exchange, caller, store -> store.conversation(id), Conversation::bytes))
                        .singleOptional()
                        .delayUntil(previous -> ResponsesRequest.isStored(body)
                                ? storage.requireRoom(
                                        exchange,
                                        caller,
                                        body.size(),
                                        previous.map(Conversation::turns).orElse(0))
                                : Mono.empty())
                        .flatMap(previous -> call(exchange, caller, body, previous.orElse(null))));
    }

    private Mono<Void> call(Exchange exchange, Caller caller, RawObject body, @Nullable Conversation previous) {
        return calls.call(
                exchange,
                caller,
                new Incoming(
                        body.bytes(),
                        null,
                        bytes -> new ResponsesRequest(
                                bytes == body.bytes() ? body : RawObject.parse(bytes),
                                previous,
                                response -> keep(exchange, caller, response, previous))),
                Handling.PLAIN);
    }

    private Mono<RawObject> withStoredItems(Exchange exchange, Caller caller, RawObject body) {
        return exchange.compute(body.size(), () -> StoredItems.areNeededBy(body))
                .flatMap(needed -> needed
                        ? storage.read(
                                        exchange,
                                        caller,
                                        store -> new StoredItems(store).resolve(body),
                                        bytes -> bytes.length)
                                .flatMap(bytes -> exchange.compute(bytes.length, () -> RawObject.parse(bytes)))
                        : Mono.just(body));
    }

    private Mono<Void> retrieve(Exchange exchange, Caller caller) {
        String id = exchange.pathVariable("id");
        return storage.read(exchange, caller, store -> Trees.bytesOf(store.response(id)), bytes -> bytes.length)
                .flatMap(response -> exchange.reply(200, response));
    }

    private Mono<Void> delete(Exchange exchange, Caller caller) {
        String id = exchange.pathVariable("id");
        return storage.read(exchange, caller, store -> store.holderOf(id), holder -> 0)
                .flatMap(holder -> Mono.justOrEmpty(holder))
                .flatMap(credential -> Mono.justOrEmpty(caller.routes().account(credential)))
                .flatMap(account -> keys.keyOf(account, exchange.loop())
                        .flatMap(key -> providers.deleteResponse(exchange, account, key, id)))
                .then(storage.write(exchange, caller, store -> store.delete(id)))
                .then(Mono.defer(() -> exchange.replyJson(
                        Trees.object().put("id", id).put("object", "response").put("deleted", true))));
    }

    /** The call is paid for by now, so its answer is given even if it cannot be kept. */
    private Mono<Void> keep(
            Exchange exchange, Caller caller, Supplier<StoredResponse> response, @Nullable Conversation previous) {
        return storage.write(exchange, caller, store -> store.keep(response.get(), previous))
                .retryWhen(WHILE_OVERLOADED)
                .doOnError(failure -> LOG.warn(
                        "Could not store the response of {}: {}",
                        exchange.id(),
                        ErrorReply.of(failure).message()))
                .onErrorComplete();
    }
}
