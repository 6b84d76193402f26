package dev.bursar.control.usage;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.usage.TokenCounts;
import dev.bursar.kernel.usage.UsageQuery.SumUsage;
import dev.bursar.kernel.usage.UsageTotals;
import java.io.IOException;
import java.io.Writer;
import java.math.BigInteger;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Usage totals as CSV, with the columns of their JSON. */
final class UsageCsv {
    private UsageCsv() {}

    static void writeHeader(SumUsage query, Writer out) throws IOException {
        Map<String, @Nullable String> group = new LinkedHashMap<>();
        query.groupBy().forEach(dimension -> group.put(dimension.wireName(), ""));
        UsageTotals shape = new UsageTotals(
                query.granularity() == null ? null : Instant.EPOCH,
                group,
                0,
                0,
                0,
                TokenCounts.of(TokenUsage.NONE),
                BigInteger.ZERO);
        out.write(String.join(",", Json.API.valueToTree(shape).propertyNames()) + "\r\n");
    }

    static void writeRows(List<UsageTotals> rows, Writer out) throws IOException {
        for (UsageTotals row : rows) {
            out.write(Json.API
                    .valueToTree(row)
                    .valueStream()
                    .map(UsageCsv::cell)
                    .collect(Collectors.joining(",", "", "\r\n")));
        }
    }

    private static String cell(JsonNode value) {
        String text = value.isNull() ? "" : value.asString();
        // A spreadsheet would run a cell that starts with one of these.
        if (value.isString() && text.matches("(?s)\\s*[=+@-].*")) {
            text = "'" + text;
        }
        return text.matches("[\\w.:/-]*") ? text : "\"" + text.replace("\"", "\"\"") + "\"";
    }
}
