package dev.bursar.edge.gemini;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.wire.SseEvent;
import java.io.ByteArrayOutputStream;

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
        return sse
                ? SseEvent.of(event.data().replace('\n', ' ')).toBytes()
                : (separator + event.data()).getBytes(UTF_8);
    }

    @Override
    public byte[] trailer() {
        return sse ? new byte[0] : "]".getBytes(UTF_8);
    }

    @Override
    public byte[] failure(ErrorReply error) {
        ByteArrayOutputStream frames = new ByteArrayOutputStream();
        frames.writeBytes(frame(SseEvent.of(GeminiProtocol.INSTANCE.errorBody(error))));
        frames.writeBytes(trailer());
        return frames.toByteArray();
    }

    @Override
    public byte[] keepAlive() {
        return new byte[0];
    }
}
