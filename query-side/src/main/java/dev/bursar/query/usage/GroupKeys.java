package dev.bursar.query.usage;

import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.usage.UsageQuery.Grouping;
import dev.bursar.kernel.usage.UsageQuery.SumUsage;
import dev.bursar.kernel.usage.UsageTotals;
import dev.bursar.query.view.Cursors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;

/** The keys by which sums are grouped, ordered and paged. A cursor has the last row's, so new groups shift no page. */
final class GroupKeys {
    /** Goes before a value of metadata, so that an empty one differs from none and no key is null. */
    private static final String PRESENT = "=";

    private GroupKeys() {}

    static List<String> sqlOf(Grouping grouping, MapSqlParameterSource parameters) {
        List<String> keys = new ArrayList<>();
        if (grouping.granularity() != null) {
            keys.add("(:buckets)[width_bucket(date_part('epoch', at), :buckets)]");
        }
        grouping.dimensions().forEach(dimension -> keys.add(dimension.wireName() + " collate \"C\""));
        for (String name : grouping.metadataKeys()) {
            parameters.addValue("key_" + keys.size(), name);
            keys.add("coalesce('" + PRESENT + "' || (metadata ->> :key_" + keys.size() + "), '') collate \"C\"");
        }
        return keys;
    }

    static @Nullable String valueOf(String name, String key) {
        return key.isEmpty() ? null : key.substring(prefixOf(name).length());
    }

    static String cursorOf(UsageTotals row) {
        List<String> keys = new ArrayList<>();
        Optional.ofNullable(row.bucket()).ifPresent(bucket -> keys.add(Long.toString(bucket.getEpochSecond())));
        row.group().forEach((name, value) -> keys.add(value == null ? "" : prefixOf(name) + value));
        // No value has a control character.
        return Cursors.of(String.join("\n", keys) + "\n");
    }

    /** A condition for the rows that follow the query's cursor. */
    static String after(SumUsage query, List<String> keys, MapSqlParameterSource parameters) {
        if (query.page().cursor() == null) {
            return "";
        }
        List<String> given = Cursors.text(query.page()).lines().toList();
        boolean timed = query.grouping().granularity() != null;
        if (keys.isEmpty()
                || given.size() != keys.size()
                || (timed && !given.get(0).matches("\\d{1,12}"))
                || !Cursors.text(query.page()).endsWith("\n")) {
            throw PageRequest.badCursor();
        }
        StringJoiner places = new StringJoiner(", ");
        for (int index = 0; index < given.size(); index++) {
            parameters.addValue("after_" + index, timed && index == 0 ? Long.valueOf(given.get(0)) : given.get(index));
            places.add(":after_" + index);
        }
        return " and (" + String.join(", ", keys) + ") > (" + places + ")";
    }

    private static String prefixOf(String name) {
        return name.startsWith(Matching.METADATA) ? PRESENT : "";
    }
}
