package dev.bursar.control.usage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Streams rows as CSV, with the fields of their JSON as columns. A nested value is a cell of JSON text. */
final class Csv {
    private static final int ROWS_PER_READ = 5_000;
    private static final Pattern FORMULA = Pattern.compile("[\\s\\p{Z}]*[=+@\\uFF1D\\uFF0B\\uFF20\\uFF0D-]");
    private static final Pattern PLAIN = Pattern.compile("[\\w.:/-]*");

    enum Format implements WireName {
        JSON,
        CSV
    }

    private Csv() {}

    /**
     * A CSV has no place for a cursor, so it holds every row.
     *
     * @param first the columns that the type does not declare
     */
    static <T> void write(
            HttpServletResponse response, List<String> first, Class<T> type, Function<PageRequest, Page<T>> pages)
            throws IOException {
        // Read before anything is sent, so that a bad query is still a problem in JSON.
        Page<T> page = pages.apply(new PageRequest(ROWS_PER_READ, null));
        List<String> columns = Stream.concat(first.stream(), columnsOf(type)).toList();
        response.setContentType("text/csv; charset=utf-8");
        Writer out = new OutputStreamWriter(response.getOutputStream(), UTF_8);
        out.write(line(columns.stream().map(Csv::text)));
        while (true) {
            for (T row : page.data()) {
                JsonNode fields = Json.API.valueToTree(row);
                out.write(line(columns.stream().map(column -> cell(fields.path(column)))));
            }
            if (page.nextCursor() == null) {
                break;
            }
            page = pages.apply(new PageRequest(ROWS_PER_READ, page.nextCursor()));
        }
        out.flush();
    }

    /** Leaves out the fields that only some rows have. */
    private static Stream<String> columnsOf(Class<?> type) {
        return Stream.of(type.getRecordComponents())
                .filter(field -> !field.getAccessor().isAnnotationPresent(JsonAnyGetter.class)
                        && !field.getAccessor().isAnnotationPresent(JsonInclude.class))
                .flatMap(field -> field.getAccessor().isAnnotationPresent(JsonUnwrapped.class)
                        ? columnsOf(field.getType())
                        : Stream.of(Json.nameOf(field)));
    }

    private static String line(Stream<String> cells) {
        return cells.collect(Collectors.joining(",", "", "\r\n"));
    }

    private static String cell(JsonNode value) {
        if (value.isString() || value.isContainer()) {
            return text(value.isString() ? value.stringValue() : value.toString());
        }
        return value.isNull() || value.isMissingNode() ? "" : value.toString();
    }

    private static String text(String text) {
        // A spreadsheet would run a cell that starts like a formula.
        String inert = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return PLAIN.matcher(inert).matches() ? inert : "\"" + inert.replace("\"", "\"\"") + "\"";
    }
}
