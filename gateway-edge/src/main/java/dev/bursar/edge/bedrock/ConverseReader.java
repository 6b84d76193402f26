package dev.bursar.edge.bedrock;

import dev.bursar.edge.anthropic.MessagesReader;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.wire.EventSource;
import dev.bursar.kernel.money.TokenUsage;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads an answer of Bedrock's Converse API. */
final class ConverseReader implements AnswerReader {
    private final Link link;
    private final AnswerSink sink;
    private Progress progress = Progress.ANSWERING;
    private String signature = "";

    ConverseReader(Link link, AnswerSink sink) {
        this.link = link;
        this.sink = sink;
    }

    @Override
    public Progress progress() {
        return progress;
    }

    @Override
    public EventSource newEventSource() {
        return new AwsEventStream();
    }

    @Override
    public void readWhole(JsonNode body) {
        JsonNode content = body.path("output").path("message").path("content");
        if (!content.isArray()) {
            meter(body);
            throw AnswerReader.notAnAnswer();
        }
        sink.begin();
        try {
            for (int index = 0; index < content.size(); index++) {
                readBlock(index, content.path(index));
                endBlock(index);
            }
            readStop(body);
        } finally {
            meter(body);
        }
    }

    @Override
    public void readEvent(@Nullable String name, JsonNode event) {
        int index = event.path("contentBlockIndex").asInt(0);
        switch (String.valueOf(name)) {
            case "messageStart" -> sink.begin();
            case "contentBlockStart" -> readBlock(index, event.path("start"));
            case "contentBlockDelta" -> readBlock(index, event.path("delta"));
            case "contentBlockStop" -> endBlock(index);
            case "messageStop" -> readStop(event);
            case "metadata" -> meter(event);
            default -> ProviderError.throwIfAny(event, link.key());
        }
    }

    /** A whole block, its start and its pieces all have nearly one shape. */
    private void readBlock(int index, JsonNode block) {
        sink.text(block.path("text").stringValue(""));
        JsonNode reasoning = block.path("reasoningContent");
        JsonNode thought = reasoning.has("reasoningText") ? reasoning.path("reasoningText") : reasoning;
        sink.thinking(thought.path("text").stringValue(""));
        signature = thought.path("signature").stringValue(signature);
        if (reasoning.has("redactedContent")) {
            sink.signature(
                    Signer.ANTHROPIC_REDACTED, reasoning.path("redactedContent").stringValue(""));
        }
        JsonNode call = block.path("toolUse");
        if (call.has("name")) {
            sink.toolCall(
                    index,
                    call.path("toolUseId").stringValue(""),
                    call.path("name").stringValue(""),
                    null);
        }
        sink.toolArguments(
                index,
                call.path("input").isObject()
                        ? call.path("input").toString()
                        : call.path("input").stringValue(""));
        Stream.of("image", "document", "video", "audio").filter(block::has).forEach(sink::foreign);
    }

    private void endBlock(int index) {
        if (!signature.isEmpty()) {
            sink.signature(Signer.ANTHROPIC, signature);
            signature = "";
        }
        sink.toolEnd(index);
    }

    private void readStop(JsonNode holder) {
        String reason = holder.path("stopReason").stringValue("");
        if (reason.startsWith("malformed")) {
            sink.foreign(reason);
        }
        progress = Progress.COMPLETE;
        sink.stop(MessagesReader.reasonOf(reason), null);
    }

    /** As at Anthropic, the input count leaves out the cache. */
    private void meter(JsonNode holder) {
        JsonNode usage = holder.path("usage");
        long read = Link.countOrZero(usage.path("cacheReadInputTokens"));
        long written = Link.countOrZero(usage.path("cacheWriteInputTokens"));
        long forAnHour = usage.path("cacheDetails")
                .valueStream()
                .filter(detail -> detail.path("ttl").asString("").equals("1h"))
                .mapToLong(detail -> Link.countOrZero(detail.path("inputTokens")))
                .sum();
        long input = Link.countOrZero(usage.path("inputTokens")) + read + written;
        long output = Link.count(usage.path("outputTokens"));
        if (input > 0 && output >= 0) {
            link.report(new TokenUsage(input, output, read, written - forAnHour, forAnHour, 0, null), usage);
        }
        link.meter().servedAt(holder.path("serviceTier").path("type").stringValue(""));
    }
}
