package dev.bursar.edge.responses;

import dev.bursar.edge.memory.ThreadCharges;
import dev.bursar.edge.openai.OpenAiProtocol;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import tools.jackson.databind.node.ObjectNode;

/** A Responses stream. It follows the events that pass, so that a failure can name its response and continue the count. */
final class ResponsesFormat implements StreamFormat {
    private ObjectNode response;
    private long events;

    ResponsesFormat(Link link, String model) {
        this.response = ResponsesWriter.newResponse(link, Trees.object().put("model", model));
    }

    @Override
    public byte[] frame(SseEvent event) {
        if (events++ == 0
                && ThreadCharges.retaining(() -> Trees.readOrMissing(event.bytes()))
                                .path("response")
                        instanceof ObjectNode created) {
            response = created;
        }
        return event.toBytes();
    }

    @Override
    public byte[] failure(ErrorReply error) {
        response.put("status", "failed")
                .putObject("error")
                .put("code", codeOf(error))
                .put("message", error.message());
        return SseEvent.named(Trees.typed("response.failed")
                        .put("sequence_number", events)
                        .set("response", response))
                .toBytes();
    }

    /** Codex recognises a full context only in {@code response.failed}. */
    @Override
    public boolean needsFrameFor(ErrorReply error) {
        return error.code() == ErrorCode.CONTEXT_LENGTH_EXCEEDED;
    }

    /** An event, because Codex's idle timer does not count comments. */
    @Override
    public byte[] keepAlive() {
        return SseEvent.named(Trees.typed("keepalive")).toBytes();
    }

    /** Codex retries any code that it does not know. */
    private static String codeOf(ErrorReply error) {
        return error.code() == ErrorCode.PROVIDER_OUT_OF_CREDIT ? "insufficient_quota" : OpenAiProtocol.codeOf(error);
    }
}
