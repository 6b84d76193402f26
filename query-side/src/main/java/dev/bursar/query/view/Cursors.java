package dev.bursar.query.view;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.message.PageRequest;

public final class Cursors {
    private Cursors() {}

    /** The cursor of a list that is paged by a number, or 0 for its first page. */
    public static long number(PageRequest page) {
        String cursor = requireNonNullElse(page.cursor(), "0");
        if (!cursor.matches("\\d{1,15}")) {
            throw PageRequest.badCursor();
        }
        return Long.parseLong(cursor);
    }
}
