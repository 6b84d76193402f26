package dev.bursar.edge.responses;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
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
    /** At one keep-alive in 20 seconds, this many stay within Codex's idle limit of five minutes. */
    private static final int KEEP_ALIVES_PER_EVENT = 10;

    private ObjectNode response;
    private long events;
    private long keepAlives;
    private boolean createdEarly;

    ResponsesFormat(Link link, String model) {
        this.response = ResponsesWriter.newResponse(link, Trees.object().put("model", model));
    }

    @Override
    public synchronized byte[] frame(SseEvent event) {
        if (events++ == 0
                && ThreadCharges.retaining(() -> Trees.readOrMissing(event.bytes()))
                                .path("response")
                        instanceof ObjectNode created) {
            response = created;
        }
        return event.toBytes();
    }

    @Override
    public synchronized byte[] failure(ErrorReply error) {
        ChunkedBuffer frames = new ChunkedBuffer(Memory.UNCOUNTED);
        if (needsCreated()) {
            frames.writeBytes(created());
        }
        response.put("status", "failed")
                .putObject("error")
                .put("code", codeOf(error))
                .put("message", error.message());
        frames.writeBytes(lifecycleEvent("response.failed", Math.max(1, events)));
        return frames.drain();
    }

    /** Codex recognises a full context only in {@code response.failed}. */
    @Override
    public boolean needsFrameFor(ErrorReply error) {
        return error.code() == ErrorCode.CONTEXT_LENGTH_EXCEEDED;
    }

    /**
     * Mostly a comment, which is safe also while the first events are held back for a fallback or a guardrail. Codex's
     * idle timer counts only events, so a long silence has one of those too.
     */
    @Override
    public synchronized byte[] keepAlive() {
        if (++keepAlives % KEEP_ALIVES_PER_EVENT != 0) {
            return StreamFormat.super.keepAlive();
        }
        return needsCreated()
                ? created()
                : SseEvent.named(Trees.typed("keepalive")).toBytes();
    }

    /** The stream helpers of OpenAI's SDKs fail on any other first event. They accept a second {@code response.created}. */
    private boolean needsCreated() {
        return events == 0 && !createdEarly;
    }

    private byte[] created() {
        createdEarly = true;
        return lifecycleEvent("response.created", 0);
    }

    private byte[] lifecycleEvent(String type, long sequenceNumber) {
        return SseEvent.named(
                        Trees.typed(type).put("sequence_number", sequenceNumber).set("response", response))
                .toBytes();
    }

    /** Codex retries any code that it does not know. */
    private static String codeOf(ErrorReply error) {
        return error.code() == ErrorCode.PROVIDER_OUT_OF_CREDIT ? "insufficient_quota" : OpenAiProtocol.codeOf(error);
    }
}
