package dev.bursar.edge.anthropic;

import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Stop;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads an answer of the Messages API. */
public final class MessagesReader implements AnswerReader {

    private final Link link;
    private final AnswerSink sink;
    private final MessagesUsage usage;
    private Progress progress = Progress.ANSWERING;
    private String signature = "";

    MessagesReader(Link link, AnswerSink sink) {
        this(link, sink, Fallbacks.none(link.route()));
    }

    MessagesReader(Link link, AnswerSink sink, Fallbacks fallbacks) {
        this.usage = new MessagesUsage(link, fallbacks);
        this.link = link;
        this.sink = sink;
    }

    @Override
    public Progress progress() {
        return progress;
    }

    @Override
    public void readWhole(JsonNode message) {
        usage.readModel(message);
        try {
            ProviderError.throwIfAny(message, link.key());
            if (!message.path("content").isArray()) {
                throw AnswerReader.notAnAnswer();
            }
            sink.begin();
            for (int index = 0; index < message.path("content").size(); index++) {
                startBlock(index, message.path("content").path(index));
                endBlock(index);
            }
            readStop(message);
        } finally {
            meter(message, message.path("usage"));
        }
        progress = Progress.CLOSED;
    }

    @Override
    public void readEvent(@Nullable String name, JsonNode event) {
        if (event.hasNonNull("error")) {
            usage.read(event.path("usage"));
        }
        ProviderError.throwIfAny(event, link.key());
        int index = event.path("index").asInt(0);
        switch (event.path("type").stringValue("")) {
            case "message_start" -> {
                usage.readModel(event.path("message"));
                link.meter().openWithOutput(Link.countOrZero(event.at("/message/usage/output_tokens")));
                usage.read(event.path("message").path("usage"));
                sink.begin();
            }
            case "content_block_start" -> startBlock(index, event.path("content_block"));
            case "content_block_delta" -> {
                usage.readDelta();
                readPieces(index, event.path("delta"));
            }
            case "content_block_stop" -> endBlock(index);
            case "message_delta" -> {
                readStop(event.path("delta"));
                meter(event.path("delta"), event.path("usage"));
            }
            case "message_stop" -> progress = Progress.CLOSED;
            default -> {}
        }
    }

    private void startBlock(int index, JsonNode block) {
        String type = block.path("type").stringValue("");
        usage.readBlock(block);
        switch (type) {
            case "text", "thinking" -> readPieces(index, block);
            case "redacted_thinking" ->
                sink.signature(Signer.ANTHROPIC_REDACTED, block.path("data").stringValue(""));
            case "tool_use" -> {
                sink.toolCall(
                        index,
                        block.path("id").stringValue(""),
                        block.path("name").stringValue(""),
                        null);
                sink.toolArguments(
                        index,
                        block.path("input").isEmpty() ? "" : block.path("input").toString());
            }
            default -> sink.foreign("a " + type + " block");
        }
    }

    private void readPieces(int index, JsonNode holder) {
        sink.text(holder.path("text").stringValue(""));
        sink.thinking(holder.path("thinking").stringValue(""));
        sink.toolArguments(index, holder.path("partial_json").stringValue(""));
        signature = holder.path("signature").stringValue(signature);
    }

    private void endBlock(int index) {
        if (!signature.isEmpty()) {
            sink.signature(Signer.ANTHROPIC, signature);
            signature = "";
        }
        sink.toolEnd(index);
    }

    private void readStop(JsonNode holder) {
        String reason = holder.path("stop_reason").stringValue("");
        if (!reason.isEmpty()) {
            progress = Progress.ENDING;
            sink.stop(reasonOf(reason), holder.path("stop_sequence").stringValue(null));
        }
    }

    /** Bedrock has the same names, and two more for a refusal. */
    public static Stop.Reason reasonOf(String reason) {
        return switch (reason) {
            case "stop_sequence" -> Stop.Reason.STOP_SEQUENCE;
            case "max_tokens" -> Stop.Reason.LENGTH;
            case "model_context_window_exceeded" -> Stop.Reason.CONTEXT_FULL;
            case "pause_turn" -> Stop.Reason.PAUSED;
            case "refusal", "guardrail_intervened", "content_filtered" -> Stop.Reason.REFUSED;
            default -> Stop.Reason.END;
        };
    }

    private void meter(JsonNode stop, JsonNode report) {
        usage.read(report);
        if (stop.path("stop_reason").stringValue("").equals("refusal")) {
            usage.readRefusal(stop.path("stop_details"));
        }
    }
}
