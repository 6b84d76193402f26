package dev.bursar.kernel.message;

import dev.bursar.kernel.error.Refusal;
import org.jspecify.annotations.Nullable;

public record PageRequest(int limit, @Nullable String cursor) {
    /** One row more than the page holds tells whether another page follows. */
    public int rowsToRead() {
        return limit + 1;
    }

    public static Refusal badCursor() {
        return Refusal.invalid("cursor", "is not a next_cursor of this list");
    }
}
