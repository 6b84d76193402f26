package dev.bursar.query.limit;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.limit.LimitQuery.Crossing;
import dev.bursar.kernel.limit.LimitQuery.GetHeadrooms;
import dev.bursar.kernel.limit.LimitQuery.GetLimit;
import dev.bursar.kernel.limit.LimitQuery.GetLimitStanding;
import dev.bursar.kernel.limit.LimitQuery.ListCrossingsAfter;
import dev.bursar.kernel.limit.LimitQuery.ListGroups;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.message.Page;
import dev.bursar.query.usage.UsageFreshness;
import dev.bursar.query.view.Cursors;
import dev.bursar.query.view.SqlTimes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Joins limits with the counters of their current windows. */
public record LimitStandings(JdbcClient jdbc, LimitViews limits, UsageFreshness freshness, Clock clock) {
    private static final String SUMS =
            "least(coalesce(sum(used), 0), 9223372036854775807) used, coalesce(sum(held), 0) held, coalesce(sum(credit), 0) credit";
    private static final int CROSSINGS_PER_READ = 1_000;

    @QueryHandler
    LimitStanding answer(GetLimitStanding query) {
        LimitView limit = limits.answer(new GetLimit(query.tenantId(), query.kind(), query.id()));
        freshness.await();
        return standingOf(limit);
    }

    @QueryHandler
    Page<LimitStanding> answer(ListLimitStandings query) {
        freshness.await();
        return limits.page(query).map(this::standingOf);
    }

    @QueryHandler
    List<Headroom> answer(GetHeadrooms query) {
        freshness.await();
        return query.rules().stream()
                .map(rule -> rule.headroomAt(clock.instant(), this::tallyOf))
                .toList();
    }

    @QueryHandler
    Page<Headroom> answer(ListGroups query) {
        Instant now = clock.instant();
        CounterKey window = query.policy().ruleFor(null).counterAt(now);
        String after = Cursors.text(query.page());
        freshness.await();
        List<Headroom> groups = jdbc.sql(
                        "select group_key, " + SUMS
                                + " from limit_counter where limit_id = ? and window_start = ? and group_key > ? group by 1 order by 1 limit ?")
                .params(
                        window.limitId().value(),
                        SqlTimes.of(window.from()),
                        after,
                        query.page().rowsToRead())
                .query((row, index) -> {
                    Tally tally = tallyIn(row);
                    return query.policy().ruleFor(row.getString(1)).headroomAt(now, key -> tally);
                })
                .list();
        return Page.of(
                groups,
                query.page(),
                last -> Cursors.of(requireNonNull(last.rule().group())));
    }

    @QueryHandler
    List<Crossing> answer(ListCrossingsAfter query) {
        return jdbc.sql(
                        "select position, event, doc from threshold_crossing left join limit_view on id = limit_id where position > ? order by position limit ?")
                .params(query.position(), CROSSINGS_PER_READ)
                .query((row, index) -> new Crossing(
                        row.getLong(1),
                        Json.STORAGE.readValue(row.getString(2), ThresholdCrossed.class),
                        Optional.ofNullable(row.getString(3))
                                .map(limits.table()::parse)
                                .orElse(null)))
                .list();
    }

    private LimitStanding standingOf(LimitView limit) {
        return new LimitStanding(limit, limit.ruleFor(null).headroomAt(clock.instant(), this::tallyOf));
    }

    private Tally tallyOf(CounterKey window) {
        return jdbc.sql("select " + SUMS + " from limit_counter where limit_id = ? and window_start = ?")
                .params(window.limitId().value(), SqlTimes.of(window.from()))
                .query((row, index) -> tallyIn(row))
                .single();
    }

    private static Tally tallyIn(ResultSet row) throws SQLException {
        return new Tally(row.getLong("used"), row.getLong("held"), row.getLong("credit"));
    }
}
