package dev.bursar.edge.openai;

import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Stop;
import dev.bursar.kernel.money.Extras;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.JsonNode;

/** Reads a chat or legacy completion. A whole answer is read as if it were one chunk. */
public final class ChatReader implements AnswerReader {
    static final JsonPointer GEMINI_SIGNATURE = JsonPointer.compile("/extra_content/google/thought_signature");

    private final Link link;
    private final AnswerSink sink;
    private final int choices;
    private final BitSet finished = new BitSet();
    private final Map<Integer, OpenCall> callAtIndex = new HashMap<>();
    private int calls;
    private boolean hasChunks;
    private boolean refused;
    private boolean done;

    private record OpenCall(int key, String id, boolean hasWholeArguments) {}

    ChatReader(Link link, AnswerSink sink, int choices) {
        this.link = link;
        this.sink = sink;
        this.choices = choices;
        if (link.route().has(Trait.ALWAYS_SEARCHES)) {
            link.meter().setItems(Extras.ofWebSearches(1), false);
        }
    }

    @Override
    public void readWhole(JsonNode body) {
        if (!body.path("choices").isArray()) {
            OpenAiUsage.meter(body, link);
            ProviderError.throwIfAny(body, link.key());
            throw AnswerReader.notAnAnswer();
        }
        readEvent(null, body);
        done = true;
    }

    @Override
    public void readEvent(@Nullable String name, JsonNode chunk) {
        try {
            ProviderError.throwIfAny(chunk, link.key());
            hasChunks = true;
            sink.begin();
            chunk.path("choices").forEach(this::readChoice);
        } finally {
            OpenAiUsage.meter(chunk.has("x_groq") && !chunk.hasNonNull("usage") ? chunk.path("x_groq") : chunk, link);
        }
    }

    @Override
    public void readDone() {
        done = hasChunks;
    }

    /** Some compatible servers leave out [DONE], and others the finish reason. */
    @Override
    public Progress progress() {
        return done ? Progress.CLOSED : finished.cardinality() == choices ? Progress.COMPLETE : Progress.ANSWERING;
    }

    private void readChoice(JsonNode choice) {
        boolean whole = !choice.has("delta");
        JsonNode message = choice.path(whole ? "message" : "delta");
        sink.thinking(message.path("reasoning_content")
                .stringValue(message.path("reasoning").stringValue("")));
        sink.text(message.path("content").stringValue(choice.path("text").stringValue("")));
        message.path("content").forEach(this::readChunkedContent);
        String refusal = message.path("refusal").stringValue("");
        refused |= !refusal.isEmpty();
        sink.text(refusal);
        message.path("tool_calls").forEach(call -> readCall(call, whole));
        if (message.hasNonNull("audio") || !message.path("images").isEmpty()) {
            sink.foreign("audio or an image");
        }
        if (!message.path("annotations").isEmpty()) {
            sink.citations();
        }
        String finish = choice.path("finish_reason").stringValue("");
        int index = choice.path("index").asInt(0);
        if (finish.equals("error")) {
            throw ProviderError.within(choice, link.key());
        }
        if (!finish.isEmpty() && index >= 0 && index < choices) {
            finished.set(index);
            sink.stop(refused ? Stop.Reason.REFUSED : reasonOf(finish), null);
        }
    }

    /** Mistral's reasoning models send their content as a list. */
    private void readChunkedContent(JsonNode part) {
        part.path("thinking").forEach(inner -> sink.thinking(inner.path("text").stringValue("")));
        sink.text(part.path("text").stringValue(""));
    }

    /** Gemini's compatible endpoint gives parallel calls one index, and perhaps no id. */
    private void readCall(JsonNode call, boolean whole) {
        int index = call.path("index").asInt(0);
        String id = call.path("id").stringValue("");
        String name = call.path("function").path("name").stringValue("");
        JsonNode given = call.path("function").path("arguments");
        String arguments = given.isObject() ? given.toString() : given.stringValue("");
        OpenCall open = callAtIndex.get(index);
        if (open == null
                || whole
                || (!name.isEmpty() && (id.isEmpty() ? open.hasWholeArguments() : !id.equals(open.id())))) {
            open = new OpenCall(calls++, id, arguments.endsWith("}"));
            callAtIndex.put(index, open);
            sink.toolCall(open.key(), id, name, call.at(GEMINI_SIGNATURE).stringValue(null));
        }
        sink.toolArguments(open.key(), arguments);
    }

    private static Stop.Reason reasonOf(String finish) {
        return switch (finish) {
            case "length", "model_length" -> Stop.Reason.LENGTH;
            case "content_filter" -> Stop.Reason.REFUSED;
            default -> Stop.Reason.END;
        };
    }
}
