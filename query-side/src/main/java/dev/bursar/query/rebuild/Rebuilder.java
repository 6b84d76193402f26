package dev.bursar.query.rebuild;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.node.OwnConnections;
import dev.bursar.kernel.node.ScheduledJob;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.query.view.SqlTimes;
import java.sql.SQLException;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Does the rebuilds that are asked for, one at a time. One that a crash or an outage cuts short starts again. */
public record Rebuilder(
        List<Projection> projections, JdbcClient jdbc, OwnConnections connections, EventLog log, Clock clock)
        implements ScheduledJob {
    private static final Logger LOG = LoggerFactory.getLogger(Rebuilder.class);

    /** So few events are left for when the live writers are paused. */
    private static final long NEAR = 5_000;

    @Override
    public void run() {
        projections.stream()
                .sorted(Comparator.comparing(projection -> projection.name() != Projections.Name.AUDIT_CHAIN))
                .filter(this::isWanted)
                .forEach(this::rebuild);
    }

    /** If the chain was asked for too, it goes first, since it finds events that were altered. */
    private boolean isWanted(Projection projection) {
        return jdbc.sql("""
select exists (select from projection_rebuild own where name = ? and finished_at is null and not exists (
    select from projection_rebuild where name = 'audit_chain' and name <> own.name and requested_at = own.requested_at and finished_at is null))
""")
                .param(projection.name().wireName())
                .query(Boolean.class)
                .single();
    }

    private void rebuild(Projection projection) {
        try (Shadow shadow = new Shadow(connections.open(), projection)) {
            if (shadow.claim() && isWanted(projection)) {
                Replay replay = new Replay(projection, shadow.create());
                do {
                    replay.catchUp();
                } while (projection.position() - replay.position > NEAR);
                Shadow.Difference difference = shadow.goLive(replay::catchUp);
                if (difference.removed() + difference.added() > 0) {
                    projection.changed();
                }
                finish(projection, difference, null);
            }
        } catch (SQLException | RuntimeException failure) {
            if (isPassing(failure)) {
                LOG.warn(
                        "The rebuild of {} will start again: {}",
                        projection.name().wireName(),
                        BadEvent.describe(failure));
                throw Refusal.storeUnavailable();
            }
            LOG.error("The rebuild of {} is given up", projection.name().wireName(), failure);
            finish(
                    projection,
                    new Shadow.Difference(0, 0),
                    failure instanceof Refusal refusal ? refusal.detail() : BadEvent.describe(failure));
        }
    }

    /** A lost connection, a deadlock, or a server or node that is stopping. */
    private static boolean isPassing(Exception failure) {
        // Starting again would fill the disk again, and stop every call each time.
        if (StoreFailures.hasState(failure, StoreFailures.DISK_FULL)) {
            return false;
        }
        return Causes.find(failure, SQLException.class)
                        .map(SQLException::getSQLState)
                        .filter(state -> state.matches("(08|40|57).*"))
                        .isPresent()
                || failure instanceof DataAccessResourceFailureException
                || Causes.find(failure, Refusal.class)
                        .filter(refusal -> refusal.code() == ErrorCode.STORE_UNAVAILABLE)
                        .isPresent();
    }

    private void finish(Projection projection, Shadow.Difference difference, @Nullable String error) {
        jdbc.sql("""
update projection_rebuild set finished_at = :now, rows_removed = :removed, rows_added = :added, error = :error,
    for_upgrade = for_upgrade and :failed
where name = :name or (:failed and :name = 'audit_chain' and finished_at is null
                       and requested_at = (select requested_at from projection_rebuild where name = :name))
""")
                .param("now", SqlTimes.of(clock.instant()))
                .param("removed", difference.removed())
                .param("added", difference.added())
                .param("error", error)
                .param("failed", error != null)
                .param("name", projection.name().wireName())
                .update();
    }

    private final class Replay {
        private final Projection projection;
        private final Consumer<List<EventLog.Entry>> writer;
        private long position = EventLog.START;

        Replay(Projection projection, Consumer<List<EventLog.Entry>> writer) {
            this.projection = projection;
            this.writer = writer;
        }

        void catchUp() {
            long last = projection.position();
            for (List<EventLog.Entry> batch = log.after(position, last);
                    !batch.isEmpty();
                    batch = log.after(position, last)) {
                if (Thread.currentThread().isInterrupted()) {
                    throw Refusal.storeUnavailable();
                }
                writer.accept(batch);
                position = batch.get(batch.size() - 1).position();
                report(position, last);
            }
            position = Math.max(position, last);
            report(last, last);
        }

        private void report(long done, long total) {
            jdbc.sql("update projection_rebuild set events_done = ?, events_total = ? where name = ?")
                    .params(done, total, projection.name().wireName())
                    .update();
        }
    }
}
