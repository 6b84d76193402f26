package dev.bursar.control.input;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A field of a PATCH that can be left out to keep its value, or be null to clear it. */
public record Edit<T>(boolean given, @Nullable T value) {
    public @Nullable T applyTo(@Nullable T current) {
        return given ? value : current;
    }

    public <U> Edit<U> map(Function<T, U> mapping) {
        return new Edit<>(given, value == null ? null : mapping.apply(value));
    }
}
