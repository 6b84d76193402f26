package dev.bursar.edge.openai;

import dev.bursar.edge.anthropic.MessagesWriter;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.translation.AnswerWriter;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Stop;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes an answer as a chat completion. Reasoning goes in the two fields that other gateways have made usual. */
public class ChatWriter extends AnswerWriter {
    static final String THINKING_BLOCKS = "thinking_blocks";

    private final Link link;
    private final String model;
    private final boolean wantsUsage;
    private final ArrayNode signed = Trees.NODES.arrayNode();
    private int calls;

    public ChatWriter(Link link, String model, boolean wantsUsage) {
        this.link = link;
        this.model = model;
        this.wantsUsage = wantsUsage;
    }

    static ObjectNode call(String id, String name, String arguments) {
        return Trees.object()
                .put("id", id)
                .put("type", "function")
                .set("function", Trees.object().put("name", name).put("arguments", arguments));
    }

    @Override
    public StreamFormat format() {
        return OpenAiProtocol.INSTANCE;
    }

    @Override
    public JsonNode whole(List<Part> parts, Stop stop) {
        String text = Text.joined(Message.only(Text.class, parts), "").text();
        List<ToolCall> toolCalls = Message.only(ToolCall.class, parts);
        ObjectNode message = Trees.object()
                .put("role", "assistant")
                .put("content", text.isEmpty() && !toolCalls.isEmpty() ? null : text)
                .putNull("refusal");
        String reasoning =
                Message.only(Thinking.class, parts).stream().map(Thinking::text).collect(Collectors.joining());
        Trees.putIfAny(message, "reasoning_content", reasoning.isEmpty() ? null : reasoning);
        parts.forEach(this::close);
        Trees.putIfAny(message, THINKING_BLOCKS, signed);
        toolCalls.forEach(call ->
                message.withArrayProperty("tool_calls").add(call(Envelopes.idOf(call), call.name(), call.arguments())));
        return withUsage(envelope(false, message, finishOf(stop)));
    }

    @Override
    public void begin() {
        delta(Trees.object().put("role", "assistant").put("content", ""));
    }

    @Override
    public void open(Part start) {
        if (start instanceof ToolCall call) {
            callDelta(call(Envelopes.idOf(call), call.name(), "").put("index", calls++));
        }
    }

    @Override
    public void append(Part start, String piece) {
        if (start instanceof ToolCall) {
            callDelta(Trees.object()
                    .put("index", calls - 1)
                    .set("function", Trees.object().put("arguments", piece)));
        } else {
            delta(Trees.object().put(start instanceof Text ? "content" : "reasoning_content", piece));
        }
    }

    @Override
    public void close(Part whole) {
        if (whole instanceof Thinking thinking && thinking.signer() != Signer.NONE) {
            signed.add(MessagesWriter.block(thinking));
        }
    }

    @Override
    public void end(Stop stop) {
        // All at once, because SDKs cannot merge a list from several chunks.
        if (!signed.isEmpty()) {
            delta(Trees.object().set(THINKING_BLOCKS, signed));
        }
        emit(SseEvent.of(envelope(true, Trees.object(), finishOf(stop))));
        if (wantsUsage) {
            ObjectNode last = withUsage(envelope(true, Trees.object(), null));
            last.putArray("choices");
            emit(SseEvent.of(last));
        }
    }

    /** @param message the whole message, or what a chunk adds to it */
    protected ObjectNode envelope(boolean chunk, ObjectNode message, @Nullable String finish) {
        ObjectNode envelope = Trees.object()
                .put("id", link.mint("chatcmpl-"))
                .put("object", chunk ? "chat.completion.chunk" : "chat.completion")
                .put("created", link.startedAt().getEpochSecond())
                .put("model", model);
        envelope.putArray("choices")
                .addObject()
                .put("index", 0)
                .set(chunk ? "delta" : "message", message)
                .putNull("logprobs")
                .put("finish_reason", finish);
        return envelope;
    }

    private void callDelta(ObjectNode call) {
        delta(Trees.object().set("tool_calls", Trees.NODES.arrayNode().add(call)));
    }

    private void delta(ObjectNode delta) {
        emit(SseEvent.of(envelope(true, delta, null)));
    }

    private ObjectNode withUsage(ObjectNode envelope) {
        return envelope.set("usage", OpenAiUsage.write(link.meter().soFar(), "prompt", "completion"));
    }

    private static String finishOf(Stop stop) {
        return switch (stop.reason()) {
            case END, STOP_SEQUENCE -> "stop";
            case TOOL_CALLS -> "tool_calls";
            case LENGTH, CONTEXT_FULL, PAUSED -> "length";
            case REFUSED -> "content_filter";
        };
    }
}
