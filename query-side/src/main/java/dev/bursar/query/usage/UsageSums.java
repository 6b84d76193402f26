package dev.bursar.query.usage;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageQuery.CountRecords;
import dev.bursar.kernel.usage.UsageQuery.Granularity;
import dev.bursar.kernel.usage.UsageQuery.Grouping;
import dev.bursar.kernel.usage.UsageQuery.SumUsage;
import dev.bursar.kernel.usage.UsageTotals;
import dev.bursar.query.rebuild.Upgrades;
import dev.bursar.query.view.Retention;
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
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.axonframework.queryhandling.QueryHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Sums usage over any span exactly. Whole hours come from the rollup. An hour that the span or a bucket cuts through
 * comes from the records, and so does anything that the rollup lacks.
 */
public record UsageSums(
        JdbcClient jdbc, TransactionTemplate transactions, UsageFreshness freshness, Retention retention) {
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Set<UsageDimension> FILLED_BY_UPGRADE =
            Set.of(UsageDimension.ROLE, UsageDimension.UPSTREAM_MODEL, UsageDimension.KEY_OWNER);

    /** The hours of the filter's span in which the tenant has calls, from the first to the end of the last. */
    private record Busy(Instant from, Instant until) {}

    @QueryHandler
    Long answer(CountRecords query) {
        long calls = answer(new SumUsage(query.filter(), Grouping.by(), new PageRequest(1, null)))
                .data()
                .get(0)
                .requests();
        requireRecordsFrom(Optional.of(busyIn(query.filter()).from()));
        return calls;
    }

    @QueryHandler
    Page<UsageTotals> answer(SumUsage query) {
        if (Stream.concat(query.filter().equalTo().keySet().stream(), query.grouping().dimensions().stream())
                .anyMatch(FILLED_BY_UPGRADE::contains)) {
            Upgrades.requireDone(jdbc);
        }
        UsageFilter filter = query.filter();
        Grouping grouping = query.grouping();
        freshness.await();
        Busy busy = busyIn(filter);
        Granularity size = grouping.granularity();
        List<Instant> buckets =
                size == null ? List.of() : Buckets.startsIn(busy.from(), busy.until(), size, grouping.timezone());
        List<Instant> cutHours = Stream.concat(buckets.stream(), Stream.of(UsageSql.from(filter), UsageSql.to(filter)))
                .filter(cut -> !cut.equals(hourOf(cut)) && cut.isAfter(busy.from()) && cut.isBefore(busy.until()))
                .map(UsageSums::hourOf)
                .distinct()
                .sorted()
                .toList();
        requireRecordsFrom(
                query.needsRecords()
                        ? Optional.of(busy.from())
                        : cutHours.stream().findFirst());
        // Calls that are booked from now on stay out, since they could begin a bucket that is not in the list.
        MapSqlParameterSource parameters = UsageSql.parameters(filter)
                .addValue("buckets", seconds(buckets))
                .addValue("cut_hours", seconds(cutHours))
                .addValue("busy_from", SqlTimes.of(busy.from()))
                .addValue("busy_until", SqlTimes.of(busy.until()))
                .addValue("limit", query.page().rowsToRead());

        List<UsageTotals> rows = transactions.execute(status -> {
            // With the default, the planner sorts a month's rows on disk.
            jdbc.sql("set local work_mem = '64MB'").update();
            return jdbc.sql(sql(query, parameters) + " limit :limit")
                    .paramSource(parameters)
                    .query((row, index) -> read(row, grouping))
                    .list();
        });
        return Page.of(rows, query.page(), GroupKeys::cursorOf);
    }

    private Busy busyIn(UsageFilter filter) {
        return jdbc.sql(
                        "select min(at) as first, max(at) as last from usage_hourly where tenant_id = ? and at >= ? and at < ?")
                .params(
                        filter.tenantId().value(),
                        SqlTimes.of(hourOf(UsageSql.from(filter))),
                        SqlTimes.of(UsageSql.to(filter)))
                .query((row, index) -> {
                    Instant last = SqlTimes.read(row, "last");
                    return last == null
                            ? new Busy(UsageSql.END_OF_TIME, UsageSql.END_OF_TIME)
                            : new Busy(requireNonNull(SqlTimes.read(row, "first")), last.plus(HOUR));
                })
                .single();
    }

    private void requireRecordsFrom(Optional<Instant> needed) {
        retention
                .recordsSince()
                .filter(since -> needed.filter(since::isAfter).isPresent())
                .ifPresent(since -> {
                    throw Refusal.invalid(
                            "from",
                            "must be " + since
                                    + " or later for this query; of earlier calls only sums by whole UTC hours are kept, without metadata, user, endpoint, error, config or estimated");
                });
    }

    private static String sql(SumUsage query, MapSqlParameterSource parameters) {
        List<String> keys = GroupKeys.sqlOf(query.grouping(), parameters);
        String places =
                UsageSql.list(IntStream.rangeClosed(1, keys.size()).boxed().toList(), Object::toString);
        List<String> selected = new ArrayList<>(keys);
        selected.add("sum(requests) filter (where status in ('failed', 'expired')) errors");
        UsageSql.MEASURES.keySet().forEach(name -> selected.add("coalesce(sum(%1$s), 0) %1$s".formatted(name)));
        return "select " + String.join(", ", selected) + " from (" + source(query)
                + ") calls where at >= :busy_from and at < :busy_until" + GroupKeys.after(query, keys, parameters)
                + (keys.isEmpty() ? "" : " group by " + places + " order by " + places);
    }

    private static String source(SumUsage query) {
        List<UsageDimension> dimensions =
                query.needsRecords() ? List.of(UsageDimension.values()) : UsageDimension.rolledUp();
        String records = "select at, "
                + UsageSql.list(
                        dimensions, dimension -> UsageSql.valueInRecord(dimension) + " as " + dimension.wireName())
                + ", "
                + UsageSql.list(UsageSql.MEASURES.entrySet(), measure -> measure.getValue() + " as " + measure.getKey())
                + ", metadata from usage_record where " + UsageSql.recordCondition(query.filter());
        return query.needsRecords()
                ? records
                : """
            select at, %s, %s, null::jsonb from usage_hourly
            where %s and requests + earlier_attempts > 0 and date_part('epoch', at) not in (select unnest(:cut_hours))
            union all
            select cut.* from unnest(:cut_hours) as hour, lateral (%s and at >= to_timestamp(hour) and at < to_timestamp(hour + 3600) offset 0) cut
            """.formatted(
                                UsageSql.list(dimensions, UsageDimension::wireName),
                                String.join(", ", UsageSql.MEASURES.keySet()),
                                UsageSql.rollupCondition(query.filter()),
                                records);
    }

    private static UsageTotals read(ResultSet row, Grouping grouping) throws SQLException {
        int column = 1;
        Instant bucket = grouping.granularity() == null ? null : Instant.ofEpochSecond(row.getLong(column++));
        Map<String, @Nullable String> group = new LinkedHashMap<>();
        for (String name : grouping.names()) {
            group.put(name, GroupKeys.valueOf(name, row.getString(column++)));
        }
        return new UsageTotals(
                bucket,
                group,
                row.getLong("requests"),
                row.getLong("errors"),
                row.getLong("unpriced_requests"),
                UsageSql.tokens(row),
                row.getBigDecimal("cost_nanos_usd").toBigIntegerExact(),
                row.getLong("cache_hits"),
                row.getBigDecimal("saved_nanos_usd").toBigIntegerExact(),
                LatencyTally.percentilesOf(row.getBigDecimal("latencies").toPlainString()));
    }

    private static Instant hourOf(Instant time) {
        return time.truncatedTo(ChronoUnit.HOURS);
    }

    private static double[] seconds(List<Instant> times) {
        return times.stream()
                .mapToDouble(time -> (double) time.getEpochSecond())
                .toArray();
    }
}
