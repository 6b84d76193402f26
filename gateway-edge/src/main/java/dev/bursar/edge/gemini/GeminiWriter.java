package dev.bursar.edge.gemini;

import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.translation.AnswerWriter;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Stop;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.TokenUsage;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Writes an answer as generated content. Clients keep the signatures of ordinary parts but may drop thought parts, so
 * reasoning also rides, in an envelope, on the part after it.
 */
public final class GeminiWriter extends AnswerWriter {
    private final Link link;
    private final String model;
    private final boolean sse;
    private final List<Thinking> uncarried = new ArrayList<>();

    public GeminiWriter(Link link, String model, boolean sse) {
        this.link = link;
        this.model = model;
        this.sse = sse;
    }

    @Override
    public StreamFormat format() {
        return new GeminiFormat(sse);
    }

    @Override
    public JsonNode whole(List<Part> content, Stop stop) {
        List<ObjectNode> parts = new ArrayList<>();
        for (Part part : content) {
            if (part instanceof Thinking thinking) {
                uncarried.add(thinking);
                parts.addAll(thinking.text().isEmpty() ? List.of() : List.of(thought(thinking.text())));
            } else {
                parts.add(
                        part instanceof ToolCall call
                                ? call(call)
                                : carrying(Trees.object().set("text", ((Text) part).json())));
            }
        }
        return last(parts, stop);
    }

    @Override
    public void append(Part start, String piece) {
        if (!(start instanceof ToolCall)) {
            emit(SseEvent.of(response(List.of(start instanceof Text ? text(piece) : thought(piece)))));
        }
    }

    /** A call's arguments are an object here, so it cannot be sent in pieces. */
    @Override
    public void close(Part whole) {
        if (whole instanceof ToolCall call) {
            emit(SseEvent.of(response(List.of(call(call)))));
        } else if (whole instanceof Thinking thinking) {
            uncarried.add(thinking);
        }
    }

    @Override
    public void end(Stop stop) {
        emit(SseEvent.of(last(new ArrayList<>(), stop)));
    }

    private static ObjectNode thought(String text) {
        return Trees.object().put("text", text).put("thought", true);
    }

    private ObjectNode text(String text) {
        return carrying(Trees.object().put("text", text));
    }

    private ObjectNode call(ToolCall call) {
        ObjectNode part = Trees.object()
                .set(
                        "functionCall",
                        Trees.object()
                                .put("id", call.id())
                                .put("name", call.name())
                                .set("args", call.argumentsObject()));
        return call.signature() == null ? carrying(part) : part.put("thoughtSignature", call.signature());
    }

    private ObjectNode carrying(ObjectNode part) {
        if (!uncarried.isEmpty()) {
            part.put("thoughtSignature", Envelopes.seal(uncarried));
            uncarried.clear();
        }
        return part;
    }

    private ObjectNode last(List<ObjectNode> parts, Stop stop) {
        if (parts.isEmpty() || !uncarried.isEmpty()) {
            parts.add(text(""));
        }
        ObjectNode response = response(parts);
        ((ObjectNode) response.path("candidates").path(0))
                .put(
                        "finishReason",
                        stop.isCutShort() ? "MAX_TOKENS" : stop.reason() == Stop.Reason.REFUSED ? "SAFETY" : "STOP");
        TokenUsage usage = link.meter().soFar();
        response.putObject("usageMetadata")
                .put("promptTokenCount", usage.input())
                .put("cachedContentTokenCount", usage.cacheRead())
                .put("candidatesTokenCount", usage.output() - usage.reasoning())
                .put("thoughtsTokenCount", usage.reasoning())
                .put("totalTokenCount", usage.input() + usage.output());
        return response;
    }

    private ObjectNode response(List<ObjectNode> parts) {
        ObjectNode response = Trees.object();
        response.putArray("candidates")
                .addObject()
                .put("index", 0)
                .putObject("content")
                .put("role", "model")
                .putArray("parts")
                .addAll(parts);
        return response.put("modelVersion", model).put("responseId", link.mint(""));
    }
}
