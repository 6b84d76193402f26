package dev.bursar.kernel.message;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

public record Page<T>(List<T> data, @Nullable String nextCursor) {
    /** Makes a page from rows read with {@link PageRequest#rowsToRead()}. */
    public static <T> Page<T> of(List<T> rows, PageRequest request, Function<T, String> cursorOf) {
        if (rows.size() <= request.limit()) {
            return new Page<>(rows, null);
        }
        return new Page<>(rows.subList(0, request.limit()), cursorOf.apply(rows.get(request.limit() - 1)));
    }

    public <U> Page<U> map(Function<T, U> mapping) {
        return new Page<>(data.stream().map(mapping).toList(), nextCursor);
    }
}
