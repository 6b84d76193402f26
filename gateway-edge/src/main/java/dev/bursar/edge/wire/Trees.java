package dev.bursar.edge.wire;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads JSON from outside into trees of bounded size: a few megabytes of {@code {},{},{}} would fill the heap. */
public final class Trees {
    public static final JsonNodeFactory NODES = new ChargedNodes();
    private static final int MAX_NODES = 500_000;
    private static final String TOO_MANY_NODES = "has more than 500,000 values";

    private static final JsonMapper MAPPER =
            JsonMapper.builder().nodeFactory(NODES).build();

    /** Up to this size, a string is charged just after it is decoded. */
    private static final int SHORT_BYTES = 8 * 1024;

    /** Longer names are rare, and so are not shared among objects. */
    private static final int USUAL_NAME_LENGTH = 24;

    private static final Set<String> PROMPT_TEXT = Set.of("content", "text", "input", "output");

    private final JsonParser parser;
    private final byte[] bytes;
    private final int offset;
    private final boolean keepsPromptEncoded;
    private final Set<String> skipped;
    private int nodesLeft = MAX_NODES;

    private Trees(JsonParser parser, byte[] bytes, int offset, Set<String> skipped, boolean keepsPromptEncoded) {
        this.parser = parser;
        this.bytes = bytes;
        this.offset = offset;
        this.skipped = skipped;
        this.keepsPromptEncoded = keepsPromptEncoded;
    }

    /** A client's JSON. */
    static JsonNode read(byte[] bytes, int offset, int length) {
        return read(bytes, offset, length, false);
    }

    /** A client's whole request, with its prompt's text as {@link EncodedString}s. */
    static JsonNode readRequest(byte[] bytes) {
        return read(bytes, 0, bytes.length, true);
    }

    private static JsonNode read(byte[] bytes, int offset, int length, boolean keepsPromptEncoded) {
        try (JsonParser parser = Parsers.of(bytes, offset, length)) {
            return new Trees(parser, bytes, offset, Set.of(), keepsPromptEncoded).root();
        } catch (JacksonException failure) {
            throw JsonFaults.refusalFor(failure);
        }
    }

    /** A missing node if the bytes are not JSON. Members with a skipped name are left out, at any depth. */
    public static JsonNode readOrMissing(byte[] bytes, Set<String> skipped) {
        try (JsonParser parser = Parsers.of(bytes)) {
            return new Trees(parser, bytes, 0, skipped, false).root();
        } catch (JacksonException unreadable) {
            return MissingNode.getInstance();
        } catch (Refusal refusal) {
            if (refusal.code() == ErrorCode.OVERLOADED) {
                throw refusal;
            }
            return MissingNode.getInstance();
        }
    }

    public static JsonNode readOrMissing(byte[] bytes) {
        return readOrMissing(bytes, Set.of());
    }

    public static JsonNode readOrMissing(String text) {
        return readOrMissing(Texts.encode(text));
    }

    /**
     * A missing node if the bytes are not JSON.
     *
     * @param beyondBounds what to throw for JSON that is too much to read, given words that complete its name
     */
    public static JsonNode readBounded(byte[] bytes, Function<String, RuntimeException> beyondBounds) {
        try (JsonParser parser = Parsers.of(bytes)) {
            return new Trees(parser, bytes, 0, Set.of(), false).root();
        } catch (StreamConstraintsException excess) {
            throw beyondBounds.apply(JsonFaults.excessOf(excess));
        } catch (Refusal refusal) {
            throw refusal.code() == ErrorCode.OVERLOADED ? refusal : beyondBounds.apply(TOO_MANY_NODES);
        } catch (JacksonException unreadable) {
            return MissingNode.getInstance();
        }
    }

    public static ObjectNode object() {
        return NODES.objectNode();
    }

    public static ObjectNode typed(String type) {
        return object().put("type", type);
    }

    public static byte[] bytesOf(JsonNode tree) {
        return bytesOf(MAPPER, tree);
    }

    public static byte[] bytesOf(JsonMapper mapper, Object value) {
        ChunkedBuffer out = new ChunkedBuffer(Memory.CURRENT);
        try {
            mapper.writeValue(out, value);
        } catch (JacksonException failure) {
            throw Causes.find(failure, Refusal.class).orElseThrow(() -> failure);
        }
        return out.drain();
    }

    /** What a tree takes of the heap, for one that has outlived the lease it was read under. */
    public static long sizeOf(JsonNode tree) {
        long size = tree.isObject() ? ChargedNodes.OBJECT_BYTES : ChargedNodes.VALUE_BYTES;
        size += tree.isString() ? 2L * tree.stringValue().length() : 0;
        for (String name : tree.propertyNames()) {
            size += name.length();
        }
        for (JsonNode child : tree) {
            size += sizeOf(child);
        }
        return size;
    }

    /** Sets a member unless the value is null, missing or an empty array. */
    public static ObjectNode putIfAny(ObjectNode object, String name, @Nullable Object value) {
        JsonNode node =
                value instanceof JsonNode tree ? tree : value == null ? NODES.missingNode() : MAPPER.valueToTree(value);
        return node.isMissingNode() || (node.isArray() && node.isEmpty()) ? object : object.set(name, node);
    }

    private JsonNode root() {
        JsonNode root = parser.nextToken() == null ? MissingNode.getInstance() : value();
        return parser.nextToken() == null ? root : MissingNode.getInstance();
    }

    private void countNode() {
        if (--nodesLeft < 0) {
            throw new Refusal(ErrorCode.REQUEST_TOO_LARGE, "The JSON " + TOO_MANY_NODES + ".");
        }
    }

    private JsonNode value() {
        countNode();
        return switch (parser.currentToken()) {
            case START_OBJECT -> members();
            case START_ARRAY -> items();
            case VALUE_STRING -> NODES.stringNode(string());
            case VALUE_NUMBER_INT ->
                switch (parser.getNumberType()) {
                    case INT -> NODES.numberNode(parser.getIntValue());
                    case LONG -> NODES.numberNode(parser.getLongValue());
                    default -> withDigits(NODES.numberNode(parser.getBigIntegerValue()));
                };
            case VALUE_NUMBER_FLOAT -> withDigits(NODES.numberNode(parser.getDecimalValue()));
            case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
            default -> NODES.nullNode();
        };
    }

    /** A decimal keeps its text once it has been written. */
    private JsonNode withDigits(JsonNode number) {
        Memory.CURRENT.take(ChargedNodes.VALUE_BYTES + 2L * parser.getStringLength());
        return number;
    }

    private String string() {
        if (!isAtShortString()) {
            return LongString.read(parser);
        }
        String text = parser.getString();
        Memory.CURRENT.take((long) text.length() * Texts.bytesPerCharacter(text));
        return text;
    }

    /** The parser knows no offsets in UTF-16. */
    private boolean isAtShortString() {
        if (bytes.length <= SHORT_BYTES) {
            return true;
        }
        int opening = (int) parser.currentTokenLocation().getByteOffset();
        int end = opening < 0 ? 0 : Math.min(bytes.length, offset + opening + SHORT_BYTES);
        for (int index = offset + opening + 1; index < end; index += bytes[index] == '\\' ? 2 : 1) {
            if (bytes[index] == '"') {
                return true;
            }
        }
        return false;
    }

    private JsonNode members() {
        ObjectNode object = object();
        parser.nextToken();
        while (parser.currentToken() == JsonToken.PROPERTY_NAME) {
            String name = parser.currentName();
            Memory.CURRENT.take(name.length() > USUAL_NAME_LENGTH ? 2L * name.length() : 0);
            if (parser.nextToken() == JsonToken.VALUE_STRING && keepsPromptEncoded && PROMPT_TEXT.contains(name)) {
                object.set(name, skipString());
                continue;
            }
            if (skipped.contains(name)) {
                parser.skipChildren();
            } else {
                object.set(name, value());
            }
            parser.nextToken();
        }
        return object;
    }

    /** Leaves the parser at the next token, since only that shows where the string ends. */
    private JsonNode skipString() {
        countNode();
        Memory.CURRENT.take(ChargedNodes.VALUE_BYTES);
        int opening = (int) parser.currentTokenLocation().getByteOffset();
        parser.nextToken();
        int closing = (int) parser.currentTokenLocation().getByteOffset() - 1;
        while (bytes[closing] != '"') {
            closing--;
        }
        return new EncodedString(bytes, opening, closing);
    }

    private JsonNode items() {
        ArrayNode array = NODES.arrayNode();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            array.add(value());
        }
        return array;
    }
}
