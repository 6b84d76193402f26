package dev.bursar.query.rebuild;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.StoreFailures;
import java.sql.SQLException;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Why projections cannot go on. It is in the database, since the node that is asked may not be the worker that failed. */
public record ProjectionStops(JdbcClient jdbc) {

    private static final Logger LOG = LoggerFactory.getLogger(ProjectionStops.class);

    /** Logs a failure once, however often it is tried again. Readiness reports the database's own outages. */
    public void record(Projection projection, Throwable failure) {
        if (Causes.find(failure, SQLException.class)
                .flatMap(StoreFailures::outageIn)
                .isPresent()) {
            return;
        }
        long position = projection.position();
        int changed = jdbc.sql("""
                insert into projection_stop as stop values (?, ?, ?)
                on conflict (name) do update set position = excluded.position, error = excluded.error
                where stop is distinct from excluded
                """)
                .params(projection.name().wireName(), position, BadEvent.describe(failure))
                .update();
        if (changed > 0) {
            LOG.error(
                    "The projection {} cannot get past position {}, and keeps trying",
                    projection.name().wireName(),
                    position,
                    failure);
        }
    }

    Optional<String> causeAt(Projection projection, long position) {
        return jdbc.sql("select error from projection_stop where name = ? and position = ?")
                .params(projection.name().wireName(), position)
                .query(String.class)
                .optional();
    }
}
