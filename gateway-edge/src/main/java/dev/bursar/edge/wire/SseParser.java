package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Reads server-sent events from bytes that may be split anywhere, also inside a character or a line end. */
public final class SseParser implements EventSource {
    /** Events can carry whole images. */
    public static final int MAX_EVENT_BYTES = 32 * 1024 * 1024;

    private static final String BYTE_ORDER_MARK = new String("\uFEFF".getBytes(UTF_8), ISO_8859_1);
    private static final int LONGEST_FIELD = 16;
    private static final int LONGEST_NAME = 1024;

    /** The line's start, up to its colon. Its value goes straight to its place, since it can be very long. */
    private final StringBuilder field = new StringBuilder();

    private final ChunkedBuffer data = new ChunkedBuffer(Memory.RETAINED);
    private final ByteArrayOutputStream name = new ByteArrayOutputStream();
    private final int mostEventBytes;
    private final Supplier<Refusal> tooLarge;
    private Place place = Place.FIELD;
    private boolean afterColon;
    private boolean hasData;
    private boolean hasName;
    private int eventBytes;
    private boolean afterCarriageReturn;
    private boolean atStart = true;

    private enum Place {
        FIELD,
        DATA,
        NAME,
        IGNORED
    }

    public SseParser() {
        this(
                MAX_EVENT_BYTES,
                () -> new Refusal(
                        ErrorCode.PROVIDER_ERROR,
                        "The provider sent a stream event of more than " + (MAX_EVENT_BYTES >> 20) + " MB."));
    }

    public SseParser(int mostEventBytes, Supplier<Refusal> tooLarge) {
        this.tooLarge = tooLarge;
        this.mostEventBytes = mostEventBytes;
    }

    @Override
    public List<SseEvent> feed(byte[] chunk) {
        List<SseEvent> events = new ArrayList<>();
        int start = 0;
        for (int index = 0; index < chunk.length; index++) {
            byte next = chunk[index];
            if (next == '\r' || next == '\n') {
                if (next == '\r' || !afterCarriageReturn) {
                    append(chunk, start, index);
                    endLine(events);
                }
                start = index + 1;
            }
            afterCarriageReturn = next == '\r';
        }
        append(chunk, start, chunk.length);
        return events;
    }

    @Override
    public List<SseEvent> finish() {
        return feed("\r\r".getBytes(UTF_8));
    }

    private void append(byte[] chunk, int from, int to) {
        eventBytes += to - from;
        if (eventBytes > mostEventBytes) {
            throw tooLarge.get();
        }
        int start = from;
        while (start < to && place == Place.FIELD) {
            byte next = chunk[start++];
            if (next == ':' || field.length() == LONGEST_FIELD) {
                startValue();
            } else {
                field.append((char) (next & 0xFF));
            }
        }
        if (start < to) {
            start += afterColon && chunk[start] == ' ' ? 1 : 0;
            afterColon = false;
            appendValue(chunk, start, to - start);
        }
    }

    private void appendValue(byte[] chunk, int start, int length) {
        if (place == Place.DATA) {
            data.write(chunk, start, length);
        } else if (place == Place.NAME) {
            name.write(chunk, start, Math.min(length, LONGEST_NAME - name.size()));
        }
    }

    private void startValue() {
        afterColon = true;
        place = switch (fieldName()) {
            case "data" -> Place.DATA;
            case "event" -> Place.NAME;
            default -> Place.IGNORED;
        };
        if (place == Place.DATA && hasData) {
            data.write('\n');
        } else if (place == Place.NAME) {
            name.reset();
        }
        hasData |= place == Place.DATA;
        hasName |= place == Place.NAME;
    }

    private String fieldName() {
        return field.substring(atStart && field.indexOf(BYTE_ORDER_MARK) == 0 ? BYTE_ORDER_MARK.length() : 0);
    }

    private void endLine(List<SseEvent> events) {
        if (place == Place.FIELD && fieldName().isEmpty()) {
            endEvent(events);
        } else if (place == Place.FIELD) {
            startValue();
        }
        place = Place.FIELD;
        field.setLength(0);
        atStart = false;
    }

    private void endEvent(List<SseEvent> events) {
        if (hasData) {
            Memory.CURRENT.take(ChargedNodes.VALUE_BYTES);
            events.add(new SseEvent(hasName ? name.toString(UTF_8) : null, wellFormed(data.drain())));
        }
        hasData = false;
        hasName = false;
        eventBytes = 0;
    }

    /** The standard asks for a replacement character in place of each faulty sequence. */
    private static byte[] wellFormed(byte[] utf8) {
        return ByteBufUtil.isText(Unpooled.wrappedBuffer(utf8), UTF_8) ? utf8 : Texts.encode(Texts.decode(utf8));
    }
}
