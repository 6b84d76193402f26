package dev.bursar.edge.gemini;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.wire.SseEvent;

/** A stream for Google's SDKs: server-sent events with {@code ?alt=sse}, and else one JSON array. They take no [DONE] and no comment. */
final class GeminiFormat implements StreamFormat {
    private final boolean sse;
    private boolean opened;

    GeminiFormat(boolean sse) {
        this.sse = sse;
    }

    @Override
    public String contentType() {
        return sse ? StreamFormat.super.contentType() : "application/json";
    }

    @Override
    public byte[] frame(SseEvent event) {
        String separator = opened ? ",\r\n" : "[";
        opened = true;
        if (!sse) {
            ChunkedBuffer frame = new ChunkedBuffer(Memory.CURRENT);
            frame.writeBytes(separator.getBytes(UTF_8));
            frame.writeBytes(event.bytes());
            return frame.drain();
        }
        return event.onOneUnnamedLine().toBytes();
    }

    @Override
    public byte[] trailer() {
        return sse ? new byte[0] : "]".getBytes(UTF_8);
    }

    @Override
    public byte[] failure(ErrorReply error) {
        ChunkedBuffer frames = new ChunkedBuffer(Memory.CURRENT);
        frames.writeBytes(frame(SseEvent.of(GeminiProtocol.INSTANCE.errorBody(error))));
        frames.writeBytes(trailer());
        return frames.drain();
    }

    @Override
    public byte[] keepAlive() {
        return new byte[0];
    }
}
