package dev.bursar.query.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.usage.TokenCounts;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.query.view.SqlTimes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;

/** What the record and totals queries share. Only constants are spliced into SQL; values are parameters. */
public final class UsageSql {
    static final Instant END_OF_TIME = Instant.parse("9999-12-31T00:00:00Z");

    /** Each sum of the rollup, and what one record adds to it. */
    static final SortedMap<String, String> MEASURES = Collections.unmodifiableSortedMap(new TreeMap<>(Map.ofEntries(
            Map.entry("requests", "(attempt_of is null)::int"),
            Map.entry("earlier_attempts", "(attempt_of is not null)::int"),
            Map.entry("unpriced_requests", "(attempt_of is null and cost_nanos_usd is null)::int"),
            Map.entry("input_tokens", "input_tokens"),
            Map.entry("output_tokens", "output_tokens"),
            Map.entry("cache_read_tokens", "cache_read_tokens"),
            Map.entry("cache_write_tokens", "cache_write_tokens"),
            Map.entry("reasoning_tokens", "reasoning_tokens"),
            Map.entry("cost_nanos_usd", "coalesce(cost_nanos_usd, 0)"),
            Map.entry("cache_hits", "(saved_nanos_usd is not null)::int"),
            Map.entry("saved_nanos_usd", "coalesce(saved_nanos_usd, 0)"),
            Map.entry("latencies", "latency_tally(latency_ms)"))));

    private static final String WITHIN = "tenant_id = :tenant_id and at >= :from and at < :to";

    private UsageSql() {}

    static Instant from(UsageFilter filter) {
        return requireNonNullElse(filter.from(), Instant.EPOCH);
    }

    static Instant to(UsageFilter filter) {
        return requireNonNullElse(filter.to(), END_OF_TIME);
    }

    /** A record's value as the rollup has it, where one that is missing is an empty text. */
    static String valueInRecord(UsageDimension dimension) {
        return switch (dimension) {
            case KEY_OWNER -> "case when platform_key then 'platform' else 'tenant' end";
            case ESTIMATED -> "estimated::text";
            default -> "coalesce(" + dimension.wireName() + ", '')";
        };
    }

    /** The part of a filter that all rows of a call meet, or none. */
    static String callCondition(UsageFilter filter) {
        return WITHIN
                + equalities(filter, dimension -> !dimension.isOfAttempt(), UsageSql::valueInRecord)
                + (filter.metadata().values().isEmpty() ? "" : " and metadata @> cast(:metadata as jsonb)");
    }

    /** The rest of it: empty, or beginning with "and". */
    static String attemptCondition(UsageFilter filter) {
        return equalities(filter, UsageDimension::isOfAttempt, UsageSql::valueInRecord);
    }

    public static String recordCondition(UsageFilter filter) {
        return callCondition(filter) + attemptCondition(filter);
    }

    static String rollupCondition(UsageFilter filter) {
        return WITHIN + equalities(filter, dimension -> true, UsageDimension::wireName);
    }

    public static MapSqlParameterSource parameters(UsageFilter filter) {
        MapSqlParameterSource parameters = new MapSqlParameterSource(
                        "tenant_id", filter.tenantId().value())
                .addValue("from", SqlTimes.of(from(filter)))
                .addValue("to", SqlTimes.of(to(filter)))
                .addValue("metadata", Json.STORAGE.writeValueAsString(filter.metadata()));
        filter.equalTo().forEach((dimension, value) -> parameters.addValue(dimension.wireName(), value));
        return parameters;
    }

    static TokenCounts tokens(ResultSet row) throws SQLException {
        return new TokenCounts(
                row.getLong("input_tokens"),
                row.getLong("output_tokens"),
                row.getLong("cache_read_tokens"),
                row.getLong("cache_write_tokens"),
                row.getLong("reasoning_tokens"));
    }

    static <T> String list(Collection<T> items, Function<T, String> sql) {
        return items.stream().map(sql).collect(Collectors.joining(", "));
    }

    private static String equalities(
            UsageFilter filter, Predicate<UsageDimension> wanted, Function<UsageDimension, String> column) {
        return filter.equalTo().keySet().stream()
                .filter(wanted)
                .map(dimension -> " and " + column.apply(dimension) + " = :" + dimension.wireName())
                .collect(Collectors.joining());
    }
}
