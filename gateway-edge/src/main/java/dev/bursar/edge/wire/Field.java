package dev.bursar.edge.wire;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.model.ModelNames;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A place in a client's request. It reads values strictly, and a fault names the path to it. A null is as good as
 * an absent field.
 */
public final class Field {
    private final JsonNode node;
    private final @Nullable Field parent;
    private final Object step;

    private Field(JsonNode node, @Nullable Field parent, Object step) {
        this.node = node.isNull() ? MissingNode.getInstance() : node;
        this.parent = parent;
        this.step = step;
    }

    /** @param name empty for the whole request */
    public static Field of(String name, JsonNode node) {
        return new Field(node, null, name);
    }

    public static Field absent(String name) {
        return of(name, MissingNode.getInstance());
    }

    public JsonNode node() {
        return node;
    }

    public boolean isPresent() {
        return !node.isMissingNode();
    }

    public Field get(String name) {
        require(!isPresent() || node.isObject(), "must be an object");
        return new Field(node.path(name), this, name);
    }

    /** For Google's APIs, which take each name in camelCase or snake_case. */
    public Field either(String camelCase) {
        Field camel = get(camelCase);
        String snakeCase = snakeCase(camelCase);
        if (snakeCase.equals(camelCase) || !node.hasNonNull(snakeCase)) {
            return camel;
        }
        camel.require(!camel.isPresent(), "is also given as " + snakeCase);
        return get(snakeCase);
    }

    public static String snakeCase(String camelCase) {
        StringBuilder name = new StringBuilder();
        camelCase
                .chars()
                .forEach(letter -> (Character.isUpperCase(letter) ? name.append('_') : name)
                        .append((char) Character.toLowerCase(letter)));
        return name.toString();
    }

    /** The members that have a value. */
    public List<String> names() {
        return node.propertyNames().stream().filter(node::hasNonNull).toList();
    }

    public List<Field> items() {
        require(!isPresent() || node.isArray(), "must be an array");
        List<Field> items = new ArrayList<>(node.size());
        node.forEach(item -> items.add(new Field(item, this, items.size())));
        return items;
    }

    public List<Field> oneOrMany() {
        return isPresent() && !node.isArray() ? List.of(this) : items();
    }

    public String text() {
        return string().stringValue();
    }

    /** A string, without decoding it. */
    public JsonNode string() {
        require(node.isString(), isPresent() ? "must be a string" : "is required");
        return node;
    }

    public @Nullable String optionalText() {
        return isPresent() ? text() : null;
    }

    public String textOr(String fallback) {
        return isPresent() ? text() : fallback;
    }

    public boolean flagOr(boolean fallback) {
        require(!isPresent() || node.isBoolean(), "must be true or false");
        return node.booleanValue(fallback);
    }

    public @Nullable BigDecimal decimal() {
        require(!isPresent() || node.isNumber(), "must be a number");
        return isPresent() ? node.decimalValue() : null;
    }

    public @Nullable Integer whole(int min, int max) {
        if (!isPresent()) {
            return null;
        }
        long number = node.longValue(Long.MIN_VALUE);
        require(number >= min && number <= max, "must be a whole number from " + min + " to " + max);
        return (int) number;
    }

    public @Nullable Integer positive() {
        return whole(1, Integer.MAX_VALUE);
    }

    public @Nullable ObjectNode object() {
        require(!isPresent() || node.isObject(), "must be an object");
        return isPresent() ? (ObjectNode) node : null;
    }

    public String modelName() {
        require(node.isString() && ModelNames.isValid(node.stringValue()), "is required, and " + ModelNames.RULE);
        return node.stringValue();
    }

    public void require(boolean condition, String message) {
        if (!condition) {
            throw invalid(message);
        }
    }

    public Refusal invalid(String message) {
        return Refusal.invalid(ErrorCode.INVALID_REQUEST, List.of(new FieldError(path(), message)));
    }

    /** The request is fine, but the model's provider speaks a protocol that has no place for this. */
    public Refusal untranslatable() {
        String value = node.isString() ? "\"" + JsonFaults.abbreviate(node.stringValue()) + "\" " : "";
        return Refusal.invalid(
                ErrorCode.NOT_TRANSLATABLE,
                List.of(new FieldError(path(), value + "cannot be carried over to this model's provider")));
    }

    public String path() {
        String before = parent == null ? "" : parent.path();
        if (step instanceof Integer) {
            return before + "[" + step + "]";
        }
        return (before.isEmpty() ? "" : before + ".") + JsonFaults.abbreviate(step.toString());
    }
}
