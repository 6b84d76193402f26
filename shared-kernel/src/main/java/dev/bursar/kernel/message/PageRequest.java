package dev.bursar.kernel.message;

import dev.bursar.kernel.error.Refusal;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

public record PageRequest(int limit, @Nullable String cursor) {
    /** One row more than the page holds tells whether another page follows. */
    public int rowsToRead() {
        return limit + 1;
    }

    /** The cursor of a list that is paged by id. */
    public Optional<String> idCursor() {
        if (cursor != null && !cursor.matches("[a-z]+_[0-9a-z]+")) {
            throw badCursor();
        }
        return Optional.ofNullable(cursor);
    }

    public static Refusal badCursor() {
        return Refusal.invalid("cursor", "is not a next_cursor of this list");
    }
}
