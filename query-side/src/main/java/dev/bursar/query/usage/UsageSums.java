package dev.bursar.query.usage;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageQuery.SumUsage;
import dev.bursar.kernel.usage.UsageTotals;
import dev.bursar.query.view.Cursors;
import dev.bursar.query.view.SqlTimes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.axonframework.queryhandling.QueryHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Sums usage over any span exactly: whole hours come from the rollup, and the two ragged ends from the records. */
public final class UsageSums {
    private static final String SOURCE = """
            select at, api_key_id, workspace_id, member_id, feature, model, provider, credential_id, status, requests, unpriced_requests, input_tokens,
                   output_tokens, cache_read_tokens, cache_write_tokens, reasoning_tokens, cost_nanos_usd
            from usage_hourly where %1$s and at >= :hours_from and at < :hours_to and requests > 0
            union all
            select at, coalesce(api_key_id, ''), coalesce(workspace_id, ''), coalesce(member_id, ''), coalesce(feature, ''), model, coalesce(provider, ''), coalesce(credential_id, ''), status, 1,
                   (cost_nanos_usd is null)::int, input_tokens, output_tokens, cache_read_tokens, cache_write_tokens,
                   reasoning_tokens, cost_nanos_usd
            from usage_record where %1$s and (at >= :from and at < :hours_from or at >= :hours_to and at < :to)
            """;
    private static final String SUMS = """
            sum(requests) requests, sum(requests) filter (where status in ('failed', 'expired')) errors,
            sum(unpriced_requests) unpriced_requests, sum(input_tokens) input_tokens, sum(output_tokens) output_tokens,
            sum(cache_read_tokens) cache_read_tokens, sum(cache_write_tokens) cache_write_tokens,
            sum(reasoning_tokens) reasoning_tokens, coalesce(sum(cost_nanos_usd), 0) cost_nanos_usd
            """;

    private final JdbcClient jdbc;
    private final UsageFreshness freshness;

    public UsageSums(JdbcClient jdbc, UsageFreshness freshness) {
        this.jdbc = jdbc;
        this.freshness = freshness;
    }

    @QueryHandler
    Page<UsageTotals> answer(SumUsage query) {
        long offset = Cursors.number(query.page());
        MapSqlParameterSource parameters = withWholeHours(query.filter())
                .addValue("limit", query.page().rowsToRead())
                .addValue("offset", offset);
        freshness.await();
        List<UsageTotals> rows = jdbc.sql(sql(query) + " limit :limit offset :offset")
                .paramSource(parameters)
                .query((row, index) -> read(row, query))
                .list();
        return Page.of(
                rows, query.page(), last -> Long.toString(offset + query.page().limit()));
    }

    private static MapSqlParameterSource withWholeHours(UsageFilter filter) {
        Instant to = UsageSql.to(filter);
        Instant hoursFrom =
                UsageSql.from(filter).plus(Duration.ofHours(1).minusNanos(1)).truncatedTo(ChronoUnit.HOURS);
        Instant hoursTo = to.truncatedTo(ChronoUnit.HOURS);
        boolean withinOneHour = hoursFrom.isAfter(hoursTo);
        return UsageSql.parameters(filter)
                .addValue("hours_from", SqlTimes.of(withinOneHour ? to : hoursFrom))
                .addValue("hours_to", SqlTimes.of(withinOneHour ? to : hoursTo));
    }

    private static String sql(SumUsage query) {
        List<String> keys = new ArrayList<>(
                query.groupBy().stream().map(UsageDimension::wireName).toList());
        List<String> selected = new ArrayList<>(keys);
        if (query.granularity() != null) {
            keys.add(0, "bucket");
            selected.add("date_trunc('" + query.granularity().wireName() + "', at, 'UTC') bucket");
        }
        selected.add(SUMS);
        String grouping = keys.isEmpty() ? "" : " group by %1$s order by %1$s".formatted(String.join(", ", keys));
        return "select " + String.join(", ", selected) + " from ("
                + SOURCE.formatted(UsageSql.condition(query.filter())) + ") calls" + grouping;
    }

    private static UsageTotals read(ResultSet row, SumUsage query) throws SQLException {
        Map<String, @Nullable String> group = new LinkedHashMap<>();
        for (UsageDimension dimension : query.groupBy()) {
            String value = row.getString(dimension.wireName());
            group.put(dimension.wireName(), value.isEmpty() ? null : value);
        }
        return new UsageTotals(
                query.granularity() == null ? null : SqlTimes.read(row, "bucket"),
                group,
                row.getLong("requests"),
                row.getLong("errors"),
                row.getLong("unpriced_requests"),
                UsageSql.tokens(row),
                row.getBigDecimal("cost_nanos_usd").toBigIntegerExact());
    }
}
