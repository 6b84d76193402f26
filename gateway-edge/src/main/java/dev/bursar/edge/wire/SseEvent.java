package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.memory.Memory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * One server-sent event.
 *
 * @param bytes its data in UTF-8. Most events are only parsed and passed on, and decoding would add two copies.
 */
@SuppressWarnings("ArrayRecordComponent") // It compares the array's content.
public record SseEvent(@Nullable String name, byte[] bytes) {

    private static final byte[] DATA = "data: ".getBytes(UTF_8);
    private static final int LONGEST_WORD = 64;

    public SseEvent(@Nullable String name, String data) {
        this(name, Texts.encode(data));
    }

    public static SseEvent of(String data) {
        return new SseEvent(null, data);
    }

    public static SseEvent of(JsonNode data) {
        return new SseEvent(null, Trees.bytesOf(data));
    }

    /** An event that is named after its type, as Anthropic's and the Responses API's are. */
    public static SseEvent named(JsonNode data) {
        return new SseEvent(data.path("type").stringValue(), Trees.bytesOf(data));
    }

    public String data() {
        return Texts.decode(bytes);
    }

    /** Whether the data is this short word, or nothing for an empty one, give or take white space. */
    public boolean is(String word) {
        return bytes.length <= LONGEST_WORD && new String(bytes, UTF_8).strip().equals(word);
    }

    /** For data in which a line break is only white space, as in JSON. */
    public SseEvent onOneUnnamedLine() {
        Memory.CURRENT.take(bytes.length);
        byte[] line = bytes.clone();
        for (int index = 0; index < line.length; index++) {
            line[index] = line[index] == '\n' ? (byte) ' ' : line[index];
        }
        return new SseEvent(null, line);
    }

    public byte[] toBytes() {
        byte[] nameLine = Texts.encode(name == null ? "" : "event: " + name + "\n");
        int length = nameLine.length + DATA.length + bytes.length + 2;
        for (byte next : bytes) {
            length += next == '\n' ? DATA.length : 0;
        }
        Memory.CURRENT.take(length);
        ByteBuffer frame = ByteBuffer.allocate(length).put(nameLine).put(DATA);
        int start = 0;
        for (int index = 0; index < bytes.length; index++) {
            if (bytes[index] == '\n') {
                frame.put(bytes, start, index + 1 - start).put(DATA);
                start = index + 1;
            }
        }
        return frame.put(bytes, start, bytes.length - start)
                .put((byte) '\n')
                .put((byte) '\n')
                .array();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SseEvent that && Objects.equals(name, that.name) && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, Arrays.hashCode(bytes));
    }
}
