package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.bursar.edge.memory.Held;
import dev.bursar.edge.memory.Memory;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A JSON object kept as the bytes that it came in. Its top-level members can be read and replaced, and everything else
 * passes through untouched: unknown fields, key order and the spelling of numbers.
 */
public final class RawObject {
    private static final int MAX_MEMBERS = 1_000;
    /** Members that are read into a tree are settings, never content. */
    private static final int MAX_SETTING_BYTES = 1024 * 1024;

    private final Held<byte[]> content;
    private final int size;
    private final Map<String, Span> members;

    private record Span(int start, int valueStart, int end) {}

    private RawObject(byte[] bytes, Map<String, Span> members) {
        this.content = Held.of(bytes);
        this.size = bytes.length;
        this.members = members;
    }

    /** @throws Refusal unless the bytes are exactly one JSON object in UTF-8 */
    public static RawObject parse(byte[] bytes) {
        // The parser keeps each distinct name twice, and the body may be nothing but names.
        Memory.CURRENT.take(2L * bytes.length);
        try (JsonParser parser = Parsers.of(bytes)) {
            // Jackson also reads UTF-16 and UTF-32, but then knows no byte offsets.
            if (parser.nextToken() != JsonToken.START_OBJECT || offsetOf(parser) < 0) {
                throw new Refusal(ErrorCode.MALFORMED_JSON, "The body must be a JSON object in UTF-8.");
            }
            Map<String, Span> members = readMembers(parser, bytes);
            if (parser.nextToken() != null) {
                throw new Refusal(ErrorCode.MALFORMED_JSON, "The body has more text after its JSON object.");
            }
            members.keySet().forEach(name -> Memory.CURRENT.take(ChargedNodes.VALUE_BYTES + 2L * name.length()));
            return new RawObject(bytes, members);
        } catch (JacksonException failure) {
            throw JsonFaults.refusalFor(failure);
        } finally {
            Memory.CURRENT.release(2L * bytes.length);
        }
    }

    private static Map<String, Span> readMembers(JsonParser parser, byte[] bytes) {
        Map<String, Span> members = new LinkedHashMap<>();
        parser.nextToken();
        while (parser.currentToken() == JsonToken.PROPERTY_NAME) {
            String name = parser.currentName();
            int start = offsetOf(parser);
            parser.nextToken();
            int valueStart = offsetOf(parser);
            parser.skipChildren().nextToken();
            int end = offsetOf(parser);
            while (bytes[end - 1] == ',' || Character.isWhitespace(bytes[end - 1])) {
                end--;
            }
            // Bursar and the provider could each believe a different one of two max_tokens.
            if (members.put(name, new Span(start, valueStart, end)) != null) {
                throw new Refusal(
                        ErrorCode.MALFORMED_JSON, "The body has the field " + JsonFaults.abbreviate(name) + " twice.");
            }
            if (members.size() > MAX_MEMBERS) {
                throw new Refusal(ErrorCode.INVALID_REQUEST, "The body has more than " + MAX_MEMBERS + " fields.");
            }
        }
        return members;
    }

    private static int offsetOf(JsonParser parser) {
        return (int) parser.currentTokenLocation().getByteOffset();
    }

    public byte[] bytes() {
        return content.get();
    }

    public int size() {
        return size;
    }

    /** A small member, as a tree. */
    public Field setting(String name) {
        Span span = members.get(name);
        Field absent = Field.absent(name);
        absent.require(span == null || span.end() - span.valueStart() <= MAX_SETTING_BYTES, "is longer than 1 MB");
        return member(name);
    }

    /** A member of any size, as a tree. */
    public Field member(String name) {
        Span span = members.get(name);
        return Field.of(
                name,
                span == null
                        ? MissingNode.getInstance()
                        : Trees.read(bytes(), span.valueStart(), span.end() - span.valueStart()));
    }

    public ObjectNode tree() {
        return (ObjectNode) Trees.readRequest(bytes());
    }

    /** With all its text decoded, to be read and changed. */
    public ObjectNode plainTree() {
        return (ObjectNode) Trees.read(bytes(), 0, size);
    }

    public boolean has(String name) {
        Span span = members.get(name);
        return span != null && bytes()[span.valueStart()] != 'n';
    }

    /** A quick way to rule out that any string or name in the object has one of these ASCII texts. */
    public boolean mentions(String... texts) {
        return Texts.containsAny(bytes(), texts);
    }

    /** Some of the bytes as they came, with their escapes. */
    public String peek(int offset, int length) {
        return new String(bytes(), offset, Math.min(length, size - offset), ISO_8859_1);
    }

    public void requireArray(String name) {
        Field.absent(name).require(hasArray(name), "is required, and must be an array");
    }

    private boolean hasArray(String name) {
        Span span = members.get(name);
        return span != null && bytes()[span.valueStart()] == '[';
    }

    /** Streams over the whole object, for a look at content of any size. */
    public JsonParser tokens() {
        return Parsers.of(bytes());
    }

    /** The object without the {@code removed} members, and with the {@code replacements} at its end. */
    public byte[] patched(ObjectNode replacements, Set<String> removed) {
        byte[] tail = Trees.bytesOf(replacements);
        List<Span> kept = members.entrySet().stream()
                .filter(member -> !replacements.has(member.getKey()) && !removed.contains(member.getKey()))
                .map(Map.Entry::getValue)
                .toList();
        int lastComma = replacements.isEmpty() && !kept.isEmpty() ? 1 : 0;
        int length =
                kept.stream().mapToInt(span -> span.end() - span.start() + 1).sum() + tail.length - lastComma;
        Memory.CURRENT.take(Memory.sizeOfArray(length));
        ByteBuffer out = ByteBuffer.allocate(length).put((byte) '{');
        kept.forEach(span ->
                out.put(bytes(), span.start(), span.end() - span.start()).put((byte) ','));
        out.position(out.position() - lastComma).put(tail, 1, tail.length - 1);
        Memory.CURRENT.release(Memory.sizeOfArray(tail.length));
        return out.array();
    }
}
