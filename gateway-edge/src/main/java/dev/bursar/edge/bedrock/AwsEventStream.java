package dev.bursar.edge.bedrock;

import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.wire.EventSource;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.SseParser;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import software.amazon.eventstream.HeaderValue;
import software.amazon.eventstream.Message;

/** Reads AWS's binary event stream. An exception in it becomes an event with an {@code error}, as in other protocols. */
final class AwsEventStream implements EventSource {
    private static final int PRELUDE_BYTES = 12;

    private ByteBuffer pending = ByteBuffer.allocate(0);

    @Override
    public List<SseEvent> feed(byte[] chunk) {
        append(chunk);
        List<SseEvent> events = new ArrayList<>();
        // The library's own decoder would keep a 2 MB buffer for each stream.
        while (pending.remaining() >= PRELUDE_BYTES) {
            int length = pending.getInt(pending.position());
            if (length < PRELUDE_BYTES || length > SseParser.MAX_EVENT_BYTES) {
                throw AnswerReader.notAnAnswer();
            }
            if (length > pending.remaining()) {
                break;
            }
            events.add(decode(pending.slice(pending.position(), length)));
            pending.position(pending.position() + length);
        }
        return events;
    }

    @Override
    public List<SseEvent> finish() {
        return List.of();
    }

    private void append(byte[] chunk) {
        if (pending.capacity() - pending.limit() < chunk.length) {
            int before = pending.capacity();
            int capacity = 2 * (pending.remaining() + chunk.length);
            Memory.RETAINED.take(capacity);
            pending = ByteBuffer.allocate(capacity).put(pending).flip();
            Memory.RETAINED.release(before);
        }
        int end = pending.limit();
        pending.limit(end + chunk.length).put(end, chunk);
    }

    private static SseEvent decode(ByteBuffer frame) {
        try {
            // The library copies the payload twice.
            Memory.CURRENT.take(2L * frame.remaining());
            Message message = Message.decode(frame);
            byte[] payload = message.getPayload();
            if (header(message, ":message-type").equals("event")) {
                return new SseEvent(header(message, ":event-type"), payload);
            }
            String text = Trees.readOrMissing(payload).path("message").stringValue(header(message, ":error-message"));
            return SseEvent.of(Trees.object()
                    .set(
                            "error",
                            Trees.typed(header(message, ":exception-type")).put("message", text)));
        } catch (IllegalArgumentException
                | IllegalStateException
                | BufferUnderflowException
                | NegativeArraySizeException corrupt) {
            throw new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's stream has a damaged frame.");
        }
    }

    private static String header(Message message, String name) {
        HeaderValue value = message.getHeaders().get(name);
        return value == null ? "" : value.getString();
    }
}
