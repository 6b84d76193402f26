package dev.bursar.query.view;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Sends any number of rows in one statement, as an array per column. */
public final class Columns<T> {
    private final Collection<T> rows;
    private final StringJoiner names = new StringJoiner(", ");
    private final StringJoiner casts = new StringJoiner(", ");
    private final List<Object> arrays = new ArrayList<>();

    /** A column's value in a row, whose {@code toString} PostgreSQL can parse as the column's type. */
    public interface Cell<T> {
        @Nullable
        Object of(T row);
    }

    public Columns(Collection<T> rows) {
        this.rows = rows;
    }

    public Columns<T> add(String name, String type, Cell<T> cell) {
        names.add(name);
        casts.add("?::text[]::" + type + "[]");
        String[] values = new String[rows.size()];
        int index = 0;
        boolean any = false;
        for (T row : rows) {
            values[index] = Objects.toString(cell.of(row), null);
            any |= values[index++] != null;
        }
        // unnest pads a short array with nulls, and most optional columns have nothing else.
        arrays.add(any || arrays.isEmpty() ? values : new String[0]);
        return this;
    }

    public String select() {
        return "select * from unnest(" + casts + ") as given (" + names + ")";
    }

    public String insertInto(String table) {
        return "insert into " + table + " (" + names + ") " + select();
    }

    public void execute(JdbcClient jdbc, String sql) {
        if (!rows.isEmpty()) {
            jdbc.sql(sql).params(arrays).update();
        }
    }
}
