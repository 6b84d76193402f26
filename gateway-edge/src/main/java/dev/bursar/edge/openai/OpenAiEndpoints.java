package dev.bursar.edge.openai;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.call.CallPipeline;
import dev.bursar.edge.protocol.ClientProtocol;
import dev.bursar.edge.routing.Routes;
import dev.bursar.edge.server.Endpoint;
import dev.bursar.edge.server.Exchange;
import java.util.List;
import reactor.core.publisher.Mono;

/** The routes of OpenAI's API that the edge serves. */
public final class OpenAiEndpoints {
    private static final ClientProtocol PROTOCOL = new OpenAiProtocol();

    private record ModelList(String object, List<ModelEntry> data) {}

    private record ModelEntry(String id, String object, long created, String ownedBy) {}

    private OpenAiEndpoints() {}

    public static List<Endpoint> all(CallPipeline calls) {
        return List.of(
                Endpoint.post(
                        "/v1/chat/completions",
                        PROTOCOL,
                        (exchange, caller) -> calls.serve(exchange, caller, ChatRequest::new)),
                Endpoint.get(
                        "/v1/models",
                        PROTOCOL,
                        (exchange, caller) -> exchange.replyJson(new ModelList("list", modelsOf(caller)))),
                Endpoint.get("/v1/models/{*name}", PROTOCOL, OpenAiEndpoints::oneModel));
    }

    private static Mono<Void> oneModel(Exchange exchange, Caller caller) {
        String name = exchange.pathVariable("name").substring(1);
        return exchange.replyJson(modelsOf(caller).stream()
                .filter(model -> model.id().equals(name))
                .findFirst()
                .orElseThrow(() -> Routes.unknownModel(name)));
    }

    private static List<ModelEntry> modelsOf(Caller caller) {
        return caller.tenant().routes().listed().stream()
                .filter(model -> caller.holder().key().settings().allowsModel(model.name()))
                .map(model ->
                        new ModelEntry(model.name(), "model", model.createdAt().getEpochSecond(), model.provider()))
                .toList();
    }
}
