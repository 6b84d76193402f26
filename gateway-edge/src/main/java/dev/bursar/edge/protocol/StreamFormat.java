package dev.bursar.edge.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.wire.SseEvent;

/** How one client's stream is written. An instance serves one call. */
public interface StreamFormat {
    default String contentType() {
        return "text/event-stream; charset=utf-8";
    }

    default byte[] frame(SseEvent event) {
        return event.toBytes();
    }

    /** What follows the last event of a whole answer. */
    default byte[] trailer() {
        return new byte[0];
    }

    /** The last frame of a stream that failed after it had begun. */
    byte[] failure(ErrorReply error);

    /** Whether clients act on this error only if it comes in a stream. */
    default boolean needsFrameFor(ErrorReply error) {
        return false;
    }

    /** What to send during a long silence; nothing if the protocol's clients would choke on it. */
    default byte[] keepAlive() {
        return ": keep-alive\n\n".getBytes(UTF_8);
    }
}
