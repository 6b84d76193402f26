package dev.bursar.query.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.usage.TokenCounts;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.query.view.SqlTimes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;

/** What the record and totals queries share. Only constants are spliced into SQL; values are parameters. */
final class UsageSql {
    static final Instant END_OF_TIME = Instant.parse("9999-12-31T00:00:00Z");

    private UsageSql() {}

    static Instant from(UsageFilter filter) {
        return requireNonNullElse(filter.from(), Instant.EPOCH);
    }

    static Instant to(UsageFilter filter) {
        return requireNonNullElse(filter.to(), END_OF_TIME);
    }

    /** The tenant and the dimensions, but not the time. */
    static String condition(UsageFilter filter) {
        return filter.equalTo().keySet().stream()
                .map(dimension -> " and " + dimension.wireName() + " = :" + dimension.wireName())
                .collect(Collectors.joining("", "tenant_id = :tenant_id", ""));
    }

    static MapSqlParameterSource parameters(UsageFilter filter) {
        MapSqlParameterSource parameters = new MapSqlParameterSource(
                        "tenant_id", filter.tenantId().value())
                .addValue("from", SqlTimes.of(from(filter)))
                .addValue("to", SqlTimes.of(to(filter)));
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
}
