package dev.bursar.edge.prompt;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.access.Directory;
import dev.bursar.edge.chat.ChatCalls;
import dev.bursar.edge.memory.Held;
import dev.bursar.edge.server.Endpoint;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.server.RequestBodies;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.prompt.PromptContent;
import dev.bursar.kernel.prompt.PromptTemplates;
import dev.bursar.kernel.prompt.PromptVersion;
import dev.bursar.kernel.routing.Params;
import java.util.List;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Renders a saved prompt into a chat request, and shows or runs that. */
public record PromptEndpoints(Directory directory, PromptTemplates templates, ChatCalls chat) {
    private static final String VARIABLES = "variables";

    private record Rendered(PromptVersion prompt, ObjectNode request) {}

    public List<Endpoint> all() {
        return List.of(
                Endpoint.post(
                                "/v1/prompts/{prompt}/render",
                                (exchange, caller) -> render(exchange, caller)
                                        .flatMap(rendered -> exchange.replyJson(Trees.object()
                                                .put("success", true)
                                                .set("data", rendered.request()))))
                        .needing(Scope.PROMPTS_RENDER),
                Endpoint.post(
                        "/v1/prompts/{prompt}/completions",
                        (exchange, caller) ->
                                render(exchange, caller).flatMap(rendered -> run(exchange, caller, rendered))));
    }

    private Mono<Void> run(Exchange exchange, Caller caller, Rendered rendered) {
        PromptVersion prompt = rendered.prompt();
        return exchange.computeAside(() -> ChatCalls.incoming(Trees.bytesOf(rendered.request())))
                .doOnNext(body -> exchange.noteContent(body.body().length))
                .flatMap(body -> chat.serve(
                        exchange,
                        caller,
                        body,
                        call -> call.ofPrompt(prompt.slug(), prompt.number()),
                        prompt.content().outputSchema()));
    }

    private Mono<Rendered> render(Exchange exchange, Caller caller) {
        return directory
                .prompt(caller.access(), exchange.pathVariable("prompt"), exchange.loop())
                .filter(prompt -> caller.access().sight().includes(prompt.owner()))
                .switchIfEmpty(Mono.error(() -> Refusal.notFound("prompt, or version of it, for this caller")))
                .doOnNext(prompt -> exchange.setHeader("x-bursar-prompt-version", Integer.toString(prompt.number())))
                .flatMap(prompt -> RequestBodies.decode(exchange, Held::of)
                        .flatMap(bytes -> exchange.computeAside(() -> new Rendered(
                                prompt,
                                requestOf(
                                        prompt.content(),
                                        bytes.get().length == 0
                                                ? Trees.object()
                                                : RawObject.parse(bytes.get()).plainTree())))));
    }

    /** The caller's fields stand over the prompt's, and their messages follow its own. */
    private ObjectNode requestOf(PromptContent content, ObjectNode given) {
        Field root = Field.of("", given);
        ObjectNode request = Trees.putIfAny(
                requireNonNullElse(content.params(), Params.NONE).values().deepCopy(), "model", content.model());
        ArrayNode messages = Json.API.valueToTree(
                templates.render(content, requireNonNullElse(root.get(VARIABLES).object(), Trees.object())));
        root.get("messages").items().forEach(message -> messages.add(message.node()));
        if (given.has("max_tokens") || given.has("max_completion_tokens")) {
            request.remove(List.of("max_tokens", "max_completion_tokens"));
        }
        return request.setAll(given).without(VARIABLES).set("messages", messages);
    }
}
