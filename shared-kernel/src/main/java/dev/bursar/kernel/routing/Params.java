package dev.bursar.kernel.routing;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.model.ModelNames;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Fields that a config or a model puts into requests. Nobody changes the object. */
public record Params(@JsonValue ObjectNode values) {
    public static final Params NONE = new Params(Json.API.createObjectNode());

    /** These would get round guardrails or the key's rights, or change what kind of answer the client gets. */
    private static final Set<String> FIXED = Set.of(
            "messages",
            "input",
            "prompt",
            "contents",
            "system",
            "instructions",
            "systemInstruction",
            "system_instruction",
            "previous_response_id",
            "models",
            "stream",
            "stream_options",
            "stream_format",
            "api_key",
            "api_base",
            "base_url");

    private static final int MOST_CHARACTERS = 16_384;
    private static final int MOST_DEPTH = 32;
    private static final int MOST_DIGITS = 100;
    private static final Pattern UNSTORABLE = Pattern.compile("[\\x00\\p{Cs}]");

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Params {}

    /** Throws with a message that completes a field's name. */
    public static Params parse(JsonNode node) {
        if (!(node instanceof ObjectNode object)
                || !isPlain(object, 0)
                || object.toString().length() > MOST_CHARACTERS) {
            throw new IllegalArgumentException(
                    "must be an object of at most 16,384 characters and 32 levels, with ordinary numbers and text");
        }
        for (String name : object.propertyNames()) {
            if (FIXED.contains(name)) {
                throw new IllegalArgumentException("cannot set " + name);
            }
        }
        if (object.has("model") && !ModelNames.isValid(object.path("model").stringValue(""))) {
            throw new IllegalArgumentException("has a model that " + ModelNames.RULE);
        }
        return new Params(object);
    }

    public @Nullable String model() {
        return values.path("model").stringValue(null);
    }

    /** Where both have a field, this one's value stands. */
    public Params over(Params other) {
        return other.values.isEmpty()
                ? this
                : new Params(Json.API.createObjectNode().setAll(other.values).setAll(values));
    }

    private static boolean isPlain(JsonNode node, int depth) {
        if (node.isContainer()) {
            return depth < MOST_DEPTH
                    && node.propertyNames().stream().noneMatch(UNSTORABLE.asPredicate())
                    && node.valueStream().allMatch(child -> isPlain(child, depth + 1));
        }
        return node.isNumber()
                ? Math.abs(node.decimalValue().scale()) <= MOST_DIGITS
                : !UNSTORABLE.matcher(node.stringValue("")).find();
    }
}
