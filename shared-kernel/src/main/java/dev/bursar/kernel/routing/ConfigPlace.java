package dev.bursar.kernel.routing;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.json.WireName;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A place in a config that is being read. A fault names the path to it, and never repeats a value. */
public record ConfigPlace(JsonNode node, String path) {
    public ConfigPlace get(String name) {
        return new ConfigPlace(node.path(name), path + "." + JsonFaults.abbreviate(name));
    }

    public boolean isPresent() {
        return !node.isMissingNode() && !node.isNull();
    }

    public Refusal fault(String message) {
        return Refusal.invalid(path, message);
    }

    public void require(boolean condition, String message) {
        if (!condition) {
            throw fault(message);
        }
    }

    /** Reads it, unless it is left out. The reader may throw a message that completes the path. */
    public <T> @Nullable T optional(Function<ConfigPlace, T> reader) {
        try {
            return isPresent() ? reader.apply(this) : null;
        } catch (IllegalArgumentException fault) {
            throw fault(String.valueOf(fault.getMessage()));
        }
    }

    public String text() {
        String text = node.stringValue("").strip();
        require(
                text.matches("[^\\p{Cc}\\p{Cs}]{1,16000}"),
                isPresent() ? "must be text, with no control characters" : "is required");
        return text;
    }

    void requireOnly(Collection<String> names) {
        require(node.isObject(), "must be an object");
        node.propertyNames().forEach(name -> get(name).require(names.contains(name), "is not a known field"));
    }

    <T extends WireName> T choice(List<T> choices) {
        T chosen = optional(place -> WireName.parse(choices, node.stringValue("")));
        if (chosen == null) {
            throw fault("is required");
        }
        return chosen;
    }

    int whole(int min, int max) {
        long number = node.isString() && node.stringValue().matches("\\d{1,9}")
                ? Long.parseLong(node.stringValue())
                : node.longValue(Long.MIN_VALUE);
        require(number >= min && number <= max, "must be a whole number from " + min + " to " + max);
        return (int) number;
    }

    BigDecimal decimal(int max) {
        require(
                node.isNumber()
                        && node.decimalValue().signum() >= 0
                        && node.decimalValue().compareTo(BigDecimal.valueOf(max)) <= 0
                        && Math.abs(node.decimalValue().scale()) <= 20,
                "must be a number from 0 to " + max);
        return node.decimalValue();
    }

    /** Null if it is left out or empty. */
    <T> @Nullable List<T> list(int most, Function<ConfigPlace, T> reader) {
        require(
                !isPresent() || (node.isArray() && node.size() <= most),
                "must be a list of at most " + most + " items");
        return node.isEmpty()
                ? null
                : IntStream.range(0, node.size())
                        .mapToObj(index -> reader.apply(new ConfigPlace(node.get(index), path + "[" + index + "]")))
                        .toList();
    }
}
