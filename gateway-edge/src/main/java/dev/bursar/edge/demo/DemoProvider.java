package dev.bursar.edge.demo;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.model.ModelNames;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A provider inside Bursar that speaks chat completions and always gives the same answer. A word is a token. */
public final class DemoProvider {
    private static final List<String> WORDS = List.of(
            "This is a demo answer from Bursar. No provider was called. Save a provider key to get real answers."
                    .split("(?= )"));

    private DemoProvider() {}

    public static ProviderResponse answer(Outbound outbound) {
        if (!outbound.action().equals(ChatRequest.ACTION)) {
            throw new Refusal(ErrorCode.INVALID_REQUEST, "The demo model only chats.");
        }
        return new ProviderResponse(
                200, ProviderResponse.Headers.NONE, answer(new ChatRequest(outbound.body()).summary()));
    }

    private static Flux<byte[]> answer(ClientRequest.Summary chat) {

        Demand demand = chat.demand();
        List<String> words =
                WORDS.subList(0, Math.min(WORDS.size(), requireNonNullElse(demand.outputLimit(), WORDS.size())));
        String finish = words.size() < WORDS.size() ? "length" : "stop";
        if (!chat.streamed()) {
            ObjectNode whole = frame("chat.completion", demand.answers(), finish, "message", String.join("", words));
            return Flux.just(Json.API.writeValueAsBytes(withUsage(whole, demand, words)));
        }
        List<ObjectNode> chunks = new ArrayList<>();
        words.forEach(word -> chunks.add(chunk(demand.answers(), null, word)));
        chunks.add(chunk(demand.answers(), finish, ""));
        chunks.add(withUsage(chunk(0, null, ""), demand, words));
        return Flux.fromIterable(chunks)
                .map(ObjectNode::toString)
                .concatWithValues("[DONE]")
                .map(data -> SseEvent.of(data).toBytes());
    }

    private static ObjectNode chunk(int answers, @Nullable String finish, String text) {
        return frame("chat.completion.chunk", answers, finish, "delta", text);
    }

    private static ObjectNode frame(String object, int answers, @Nullable String finish, String field, String text) {
        ObjectNode frame = Json.API
                .createObjectNode()
                .put("id", "chatcmpl-demo")
                .put("object", object)
                .put("created", 0)
                .put("model", ModelNames.DEMO);
        ArrayNode choices = frame.putArray("choices");
        for (int index = 0; index < answers; index++) {
            ObjectNode choice = choices.addObject()
                    .put("index", index)
                    .put("finish_reason", finish)
                    .putNull("logprobs");
            ObjectNode message = choice.putObject(field).put("content", text).putNull("refusal");
            if (text.startsWith(WORDS.get(0))) {
                message.put("role", "assistant");
            }
        }
        return frame;
    }

    private static ObjectNode withUsage(ObjectNode frame, Demand demand, List<String> words) {
        long input = demand.prompt().guess();
        long output = (long) words.size() * demand.answers();
        frame.putObject("usage")
                .put("prompt_tokens", input)
                .put("completion_tokens", output)
                .put("total_tokens", input + output);
        return frame;
    }
}
