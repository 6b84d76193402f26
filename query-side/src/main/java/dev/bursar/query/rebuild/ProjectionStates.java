package dev.bursar.query.rebuild;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.notification.Notifications.State;
import dev.bursar.kernel.usage.ProjectionProgress;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.query.view.SqlTimes;
import java.time.Clock;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

public record ProjectionStates(List<Projection> projections, JdbcClient jdbc, ProjectionProgress progress, Clock clock)
        implements Projections {
    @Override
    public List<State> list() {
        long head = progress.headPosition();
        return projections.stream()
                .map(projection -> {
                    Rebuild latest = jdbc.sql("select * from projection_rebuild where name = ?")
                            .param(projection.name().wireName())
                            .query((row, index) -> new Rebuild(
                                    requireNonNull(SqlTimes.read(row, "requested_at")),
                                    row.getLong("events_done"),
                                    row.getLong("events_total"),
                                    SqlTimes.read(row, "finished_at"),
                                    row.getLong("rows_removed"),
                                    row.getLong("rows_added"),
                                    row.getString("error")))
                            .optional()
                            .orElse(null);
                    long position = projection.position();
                    long lag = Math.max(0, head - Math.max(0, position));
                    return new State(
                            projection.name(),
                            latest != null && latest.finishedAt() == null,
                            lag,
                            lag == 0
                                    ? null
                                    : new ProjectionStops(jdbc)
                                            .causeAt(projection, position)
                                            .orElse(null),
                            projection.skipped(),
                            latest);
                })
                .toList();
    }

    @Override
    public void rebuild(List<Name> names) {
        jdbc.sql("""
insert into projection_rebuild as rebuild (name, requested_at) select distinct unnest(?), ?::timestamptz
on conflict (name) do update set requested_at = excluded.requested_at, events_done = 0, events_total = 0,
    finished_at = null, rows_removed = 0, rows_added = 0, error = null
where rebuild.finished_at is not null
""")
                .param(names.stream().map(Name::wireName).toArray(String[]::new))
                .param(SqlTimes.of(clock.instant()))
                .update();
    }
}
