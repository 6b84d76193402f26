package dev.bursar.query.limit;

import dev.bursar.kernel.limit.LimitQuery.GetLimit;
import dev.bursar.kernel.limit.LimitQuery.GetLimitStanding;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Window;
import dev.bursar.kernel.message.Page;
import dev.bursar.query.usage.UsageFreshness;
import dev.bursar.query.view.SqlTimes;
import java.time.Clock;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Joins limits with the counters of their current windows. */
public final class LimitStandings {
    private final JdbcClient jdbc;
    private final LimitViews limits;
    private final UsageFreshness freshness;
    private final Clock clock;

    public LimitStandings(JdbcClient jdbc, LimitViews limits, UsageFreshness freshness, Clock clock) {
        this.jdbc = jdbc;
        this.limits = limits;
        this.freshness = freshness;
        this.clock = clock;
    }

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

    private LimitStanding standingOf(LimitView limit) {
        Window window = limit.settings().period().windowAt(clock.instant());
        return jdbc.sql(
                        "select least(used, ?), held from limit_counter where limit_id = ? and group_key = '' and window_start = ?")
                .params(Long.MAX_VALUE, limit.id().value(), SqlTimes.of(window.from()))
                .query((row, index) -> new LimitStanding(limit, window, row.getLong(1), row.getLong(2)))
                .optional()
                .orElseGet(() -> new LimitStanding(limit, window, 0, 0));
    }
}
