package dev.bursar.kernel.access;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Names and values that a tenant attaches to a call or a resource. They stay in the events for good. */
public record Labels(@JsonValue Map<String, String> values) {
    public static final Labels NONE = new Labels(Map.of());

    private static final int MOST_PAIRS = 32;
    private static final int MOST_CHARACTERS = 2_048;
    private static final Pattern NAME = Pattern.compile("[^\\p{Cc}\\p{Cs}]{1,64}");
    private static final Pattern VALUE = Pattern.compile("[^\\p{Cc}\\p{Cs}]{0,256}");

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Labels {
        values = Collections.unmodifiableMap(new TreeMap<>(values));
    }

    /** Numbers and booleans become text, and nulls are left out. Throws with a message that completes a field's name. */
    public static Labels parse(JsonNode object) {
        if (!object.isObject() || object.size() > MOST_PAIRS) {
            throw new IllegalArgumentException("must be a JSON object of at most " + MOST_PAIRS + " pairs");
        }
        Map<String, String> values = new HashMap<>();
        int characters = 0;
        for (Map.Entry<String, JsonNode> pair : object.properties()) {
            JsonNode value = pair.getValue();
            String text = value.isString() ? value.stringValue() : value.toString();
            if (value.isContainer()
                    || !NAME.matcher(pair.getKey()).matches()
                    || !VALUE.matcher(text).matches()) {
                throw new IllegalArgumentException(
                        "must have names of 1 to 64 characters and plain values of at most 256, with no control characters");
            }
            if (!value.isNull()) {
                values.put(pair.getKey(), text);
                characters += pair.getKey().length() + text.length();
            }
        }
        if (characters > MOST_CHARACTERS) {
            throw new IllegalArgumentException("must have at most 2,048 characters in all");
        }
        return new Labels(values);
    }

    /** Where both have a name, this one's value stands. */
    public Labels over(Labels other) {
        if (values.isEmpty() || other.values.isEmpty()) {
            return values.isEmpty() ? other : this;
        }
        Map<String, String> merged = new HashMap<>(other.values);
        merged.putAll(values);
        return new Labels(merged);
    }

    /** With those of the pairs that are new, valid and within the bounds. */
    public Labels filledFrom(Map<String, String> pairs) {
        Map<String, String> merged = new HashMap<>(values);
        int characters = values.entrySet().stream()
                .mapToInt(pair -> pair.getKey().length() + pair.getValue().length())
                .sum();
        for (Map.Entry<String, String> pair : pairs.entrySet()) {
            int length = pair.getKey().length() + pair.getValue().length();
            if (merged.size() < MOST_PAIRS
                    && characters + length <= MOST_CHARACTERS
                    && NAME.matcher(pair.getKey()).matches()
                    && VALUE.matcher(pair.getValue()).matches()
                    && merged.putIfAbsent(pair.getKey(), pair.getValue()) == null) {
                characters += length;
            }
        }
        return new Labels(merged);
    }

    public @Nullable Labels orNull() {
        return values.isEmpty() ? null : this;
    }
}
