package dev.bursar.edge.responses;

import dev.bursar.edge.memory.ThreadCharges;
import dev.bursar.edge.openai.OpenAiUsage;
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
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes an answer as a response. Its last event repeats all of it, so this writer keeps the text. */
public final class ResponsesWriter extends AnswerWriter {
    private static final List<String> ECHOED = List.of(
            "model",
            "instructions",
            "max_output_tokens",
            "metadata",
            "parallel_tool_calls",
            "previous_response_id",
            "reasoning",
            "store",
            "temperature",
            "text",
            "tool_choice",
            "tools",
            "top_p");

    private final Link link;
    private final ResponsesTools tools;
    private final ObjectNode response;
    private final ArrayNode output;
    private long sequence;

    public ResponsesWriter(Link link, ObjectNode request, ResponsesTools tools) {
        this.link = link;
        this.tools = tools;
        this.response = newResponse(link, request);
        this.output = response.withArrayProperty("output");
    }

    static ObjectNode newResponse(Link link, ObjectNode request) {
        ObjectNode response = Trees.object()
                .put("id", link.mint("resp_"))
                .put("object", "response")
                .put("created_at", link.startedAt().getEpochSecond())
                .put("status", "in_progress")
                .put("parallel_tool_calls", true)
                .put("tool_choice", "auto");
        List.of("error", "incomplete_details", "instructions", "temperature", "top_p", "usage")
                .forEach(response::putNull);
        List.of("output", "tools").forEach(response::putArray);
        response.putObject("metadata");
        ECHOED.stream().filter(request::hasNonNull).forEach(name -> response.set(name, detached(request.path(name))));
        return response;
    }

    /** A copy that does not point into the request's bytes, since the response outlasts them. */
    private static JsonNode detached(JsonNode value) {
        byte[] json = Trees.bytesOf(value);
        return ThreadCharges.retaining(() -> Trees.readOrMissing(json));
    }

    JsonNode response() {
        return response;
    }

    @Override
    public StreamFormat format() {
        return new ResponsesFormat(link, response.path("model").stringValue(""));
    }

    @Override
    public boolean needsWholeText() {
        return true;
    }

    @Override
    public JsonNode whole(List<Part> parts, Stop stop) {
        parts.forEach(part -> output.add(item(part, true)));
        finish(stop);
        return response;
    }

    @Override
    public void begin() {
        send(event("created").set("response", response));
        send(event("in_progress").set("response", response));
    }

    @Override
    public void open(Part start) {
        send(event("output_item.added").put("output_index", output.size()).set("item", item(start, false)));
        if (start instanceof Text) {
            send(inItem("content_part.added", start).set("part", textPart("")));
        } else if (start instanceof Thinking) {
            send(inItem("reasoning_summary_part.added", start).set("part", summaryPart("")));
        }
    }

    @Override
    public void append(Part start, String piece) {
        if (start instanceof Text) {
            send(inItem("output_text.delta", start).put("delta", piece).set("logprobs", Trees.NODES.arrayNode()));
        } else if (start instanceof Thinking) {
            send(inItem("reasoning_summary_text.delta", start).put("delta", piece));
        } else if (start instanceof ToolCall call && !tools.isFreeForm(call)) {
            send(inItem("function_call_arguments.delta", start).put("delta", piece));
        }
    }

    @Override
    public void close(Part whole) {
        ObjectNode item = item(whole, true);
        if (whole instanceof Text text) {
            send(inItem("output_text.done", whole).put("text", text.text()).set("logprobs", Trees.NODES.arrayNode()));
            send(inItem("content_part.done", whole).set("part", textPart(text.text())));
        } else if (whole instanceof Thinking thinking) {
            send(inItem("reasoning_summary_text.done", whole).put("text", thinking.text()));
            send(inItem("reasoning_summary_part.done", whole).set("part", summaryPart(thinking.text())));
        } else if (item.has("input")) {
            send(inItem("custom_tool_call_input.delta", whole).set("delta", item.path("input")));
            send(inItem("custom_tool_call_input.done", whole).set("input", item.path("input")));
        } else {
            send(inItem("function_call_arguments.done", whole)
                    .set("name", item.path("name"))
                    .set("arguments", item.path("arguments")));
        }
        send(event("output_item.done").put("output_index", output.size()).set("item", item));
        output.add(item);
    }

    @Override
    public void end(Stop stop) {
        finish(stop);
        send(event(response.path("status").stringValue()).set("response", response));
    }

    private void finish(Stop stop) {
        boolean refused = stop.reason() == Stop.Reason.REFUSED;
        response.put("status", refused || stop.isCutShort() ? "incomplete" : "completed")
                .set("usage", OpenAiUsage.write(link.meter().soFar(), "input", "output"));
        if (refused || stop.isCutShort()) {
            response.putObject("incomplete_details").put("reason", refused ? "content_filter" : "max_output_tokens");
        }
    }

    private ObjectNode item(Part part, boolean done) {
        if (part instanceof Thinking thinking) {
            ObjectNode item = Trees.typed("reasoning").put("id", idOf(part));
            item.putArray("summary")
                    .addAll(thinking.text().isEmpty() ? List.of() : List.of(summaryPart(thinking.text())));
            return done ? item.put("encrypted_content", Envelopes.seal(List.of(thinking))) : item;
        }
        ObjectNode item = part instanceof ToolCall call
                ? tools.item(call)
                : Trees.typed("message").put("role", "assistant");
        if (part instanceof Text text) {
            item.putArray("content").addAll(done ? List.of(textPart(text.text())) : List.of());
        }
        return item.put("id", idOf(part)).put("status", done ? "completed" : "in_progress");
    }

    private String idOf(Part part) {
        String prefix = part instanceof ToolCall call
                ? (tools.isFreeForm(call) ? "ctc_" : "fc_")
                : part instanceof Text ? "msg_" : "rs_";
        return link.mint(prefix) + "_" + output.size();
    }

    private static ObjectNode textPart(String text) {
        return Trees.typed("output_text").put("text", text).set("annotations", Trees.NODES.arrayNode());
    }

    private static ObjectNode summaryPart(String text) {
        return Trees.typed("summary_text").put("text", text);
    }

    private ObjectNode inItem(String type, Part part) {
        ObjectNode event = event(type).put("item_id", idOf(part)).put("output_index", output.size());
        return part instanceof ToolCall
                ? event
                : event.put(part instanceof Text ? "content_index" : "summary_index", 0);
    }

    private static ObjectNode event(String type) {
        return Trees.typed("response." + type);
    }

    private void send(ObjectNode event) {
        emit(SseEvent.named(event.put("sequence_number", sequence++)));
    }
}
