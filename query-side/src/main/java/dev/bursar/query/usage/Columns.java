package dev.bursar.query.usage;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Sends any number of rows in one statement, as an array per column. */
final class Columns<T> {
    private final Collection<T> rows;
    private final StringJoiner names = new StringJoiner(", ");
    private final StringJoiner casts = new StringJoiner(", ");
    private final List<Object> arrays = new ArrayList<>();

    /** A column's value in a row, whose {@code toString} PostgreSQL can parse as the column's type. */
    interface Cell<T> {
        @Nullable
        Object of(T row);
    }

    Columns(Collection<T> rows) {
        this.rows = rows;
    }

    Columns<T> add(String name, String type, Cell<T> cell) {
        names.add(name);
        casts.add("?::text[]::" + type + "[]");
        arrays.add(
                rows.stream().map(row -> Objects.toString(cell.of(row), null)).toArray(String[]::new));
        return this;
    }

    String insertInto(String table) {
        return "insert into " + table + " (" + names + ") select * from unnest(" + casts + ")";
    }

    void execute(JdbcClient jdbc, String sql) {
        if (!rows.isEmpty()) {
            jdbc.sql(sql).params(arrays).update();
        }
    }
}
