package dev.bursar.query.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.message.PageRequest;
import java.util.HexFormat;

public final class Cursors {
    private Cursors() {}

    public static String of(String text) {
        return HexFormat.of().formatHex(text.getBytes(UTF_8));
    }

    /** The cursor of a list that is paged by any text, or an empty text for its first page. */
    public static String text(PageRequest page) {
        String cursor = requireNonNullElse(page.cursor(), "");
        if (cursor.length() % 2 != 0 || !cursor.matches("[0-9a-f]{0,30000}")) {
            throw PageRequest.badCursor();
        }
        return new String(HexFormat.of().parseHex(cursor), UTF_8).replace('\0', ' ');
    }

    /** The cursor of a list that is paged by a number, or 0 for its first page. */
    public static long number(PageRequest page) {
        String cursor = requireNonNullElse(page.cursor(), "0");
        if (!cursor.matches("\\d{1,15}")) {
            throw PageRequest.badCursor();
        }
        return Long.parseLong(cursor);
    }
}
