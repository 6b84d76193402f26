package dev.bursar.edge.wire;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonToken;
import tools.jackson.core.json.UTF8JsonGenerator;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.node.JsonNodeType;
import tools.jackson.databind.node.ValueNode;

/**
 * A JSON string that stays in its request's bytes until it is read. Most of a prompt is only moved from one protocol's
 * place to another's, and decoding and encoding it would double the cost of the call.
 */
public final class EncodedString extends ValueNode {
    private final byte[] bytes;
    private final int start;
    private final int length;
    private @Nullable String decoded;

    /** The offsets are those of the two quotes. */
    EncodedString(byte[] bytes, int opening, int closing) {
        this.bytes = bytes;
        this.start = opening + 1;
        this.length = closing - start;
    }

    public static boolean isEmpty(JsonNode string) {
        return string instanceof EncodedString encoded
                ? encoded.length == 0
                : string.stringValue().isEmpty();
    }

    public static boolean isBlank(JsonNode string) {
        return !(string instanceof EncodedString encoded && encoded.startsVisibly())
                && string.stringValue().isBlank();
    }

    private boolean startsVisibly() {
        return length > 0 && bytes[start] > ' ' && bytes[start] != '\\';
    }

    @Override
    public String stringValue() {
        if (decoded == null) {
            decoded = Trees.read(bytes, start - 1, length + 2).stringValue();
        }
        return decoded;
    }

    @Override
    public String stringValue(String fallback) {
        return stringValue();
    }

    @Override
    public Optional<String> stringValueOpt() {
        return Optional.of(stringValue());
    }

    @Override
    protected String _asString() {
        return stringValue();
    }

    @Override
    protected String _valueDesc() {
        return "a string";
    }

    @Override
    public JsonNodeType getNodeType() {
        return JsonNodeType.STRING;
    }

    @Override
    public JsonToken asToken() {
        return JsonToken.VALUE_STRING;
    }

    @Override
    public void serialize(JsonGenerator generator, SerializationContext context) {
        if (generator instanceof UTF8JsonGenerator) {
            generator.writeRawUTF8String(bytes, start, length);
        } else {
            generator.writeString(stringValue());
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof EncodedString that && stringValue().equals(that.stringValue());
    }

    @Override
    public int hashCode() {
        return stringValue().hashCode();
    }
}
