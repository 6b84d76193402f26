package dev.bursar.edge.anthropic;

import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.translation.AnswerWriter;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Stop;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.TokenUsage;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes an answer as a message of the Messages API. */
public final class MessagesWriter extends AnswerWriter {
    private final Link link;
    private final String model;
    private int index;

    public MessagesWriter(Link link, String model) {
        this.link = link;
        this.model = model;
    }

    /** Text, reasoning or a tool call as a content block. */
    public static ObjectNode block(Part part) {
        if (part instanceof ToolCall call) {
            return Trees.typed("tool_use")
                    .put("id", Envelopes.idOf(call))
                    .put("name", call.name())
                    .set("input", call.argumentsObject());
        }
        if (part instanceof Thinking thinking) {
            return thinking.signer() == Signer.ANTHROPIC_REDACTED
                    ? Trees.typed("redacted_thinking").put("data", thinking.signature())
                    : Trees.typed("thinking").put("thinking", thinking.text()).put("signature", signatureOf(thinking));
        }
        return Trees.typed("text").set("text", ((Text) part).json());
    }

    private static String signatureOf(Thinking thinking) {
        return thinking.signer() == Signer.ANTHROPIC
                ? thinking.signature()
                : Envelopes.seal(List.of(thinking.withText("")));
    }

    @Override
    public StreamFormat format() {
        return AnthropicProtocol.INSTANCE;
    }

    @Override
    public JsonNode whole(List<Part> parts, Stop stop) {
        ObjectNode message = message().setAll(stopOf(stop));
        parts.forEach(part -> message.withArrayProperty("content").add(block(part)));
        return message;
    }

    /** Claude Code shows the usage of this event, so it has an estimate of the prompt if the provider has not counted yet. */
    @Override
    public void begin() {
        emit(SseEvent.named(Trees.typed("message_start").set("message", message())));
    }

    @Override
    public void open(Part start) {
        ObjectNode block = block(start);
        emitInBlock(
                "content_block_start", "content_block", block.has("signature") ? block.put("signature", "") : block);
    }

    @Override
    public void append(Part start, String piece) {
        if (start instanceof ToolCall) {
            delta(Trees.typed("input_json_delta").put("partial_json", piece));
        } else {
            String kind = start instanceof Text ? "text" : "thinking";
            delta(Trees.typed(kind + "_delta").put(kind, piece));
        }
    }

    @Override
    public void close(Part whole) {
        if (whole instanceof Thinking thinking && thinking.signer() != Signer.ANTHROPIC_REDACTED) {
            delta(Trees.typed("signature_delta").put("signature", signatureOf(thinking)));
        }
        emit(SseEvent.named(Trees.typed("content_block_stop").put("index", index++)));
    }

    @Override
    public void end(Stop stop) {
        emit(SseEvent.named(
                Trees.typed("message_delta").set("delta", stopOf(stop)).set("usage", usage())));
        emit(SseEvent.named(Trees.typed("message_stop")));
    }

    private void delta(ObjectNode delta) {
        emitInBlock("content_block_delta", "delta", delta);
    }

    private void emitInBlock(String type, String field, ObjectNode value) {
        emit(SseEvent.named(Trees.typed(type).put("index", index).set(field, value)));
    }

    private ObjectNode message() {
        ObjectNode message = Trees.typed("message")
                .put("id", link.mint("msg_"))
                .put("role", "assistant")
                .put("model", model);
        message.putArray("content");
        return message.putNull("stop_reason").putNull("stop_sequence").set("usage", usage());
    }

    private ObjectNode usage() {
        TokenUsage usage = link.meter().soFar();
        return Trees.object()
                .put("input_tokens", usage.input() - usage.cacheRead() - usage.cacheWrites())
                .put("cache_creation_input_tokens", usage.cacheWrites())
                .put("cache_read_input_tokens", usage.cacheRead())
                .put("output_tokens", usage.output());
    }

    private static ObjectNode stopOf(Stop stop) {
        String reason = switch (stop.reason()) {
            case END -> "end_turn";
            case STOP_SEQUENCE -> "stop_sequence";
            case TOOL_CALLS -> "tool_use";
            case LENGTH -> "max_tokens";
            case CONTEXT_FULL -> "model_context_window_exceeded";
            case PAUSED -> "pause_turn";
            case REFUSED -> "refusal";
        };
        return Trees.object().put("stop_reason", reason).put("stop_sequence", stop.sequence());
    }
}
