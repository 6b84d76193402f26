package dev.bursar.axonserver.eventstore;

import dev.bursar.axonserver.database.ConnectionPool;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.ledger.AppendLock;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.sql.DataSource;
import org.axonframework.eventhandling.DomainEventMessage;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

public final class PostgresAppendLock implements AppendLock {
    private static final int LONGEST_SILENCE_MILLIS = 20_000;
    private static final String FIND_ADVANCED = "select * from lock_and_find_advanced(?, ?)";

    private static final String APPEND_UNLESS_ADVANCED = "select append_unless_advanced(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";

    private static final String ANY_ADVANCED = """
            select exists (select from unnest(?::text[], ?::bigint[]) as known (id, next_sequence),
                lateral (select from event where aggregate_id = known.id and sequence = known.next_sequence limit 1) written)
            """;

    /**
     * Appends an event and undoes it, and the commit around that still has to reach the disk. One event may fit into a page
     * that is there already, so a table of 256 KB shows that files can grow.
     */
    private static final String PROBE = """
            do $$ begin
              perform lock_event_log();
              insert into event (position, sequence, recorded_at, aggregate_id, aggregate_type, type, revision, payload)
              overriding system value values (-1, 0, now(), 'probe', 'Ledger', 'Probe', '1', '{}');
              if has_database_privilege(current_database(), 'temporary') then
                create temporary table write_probe as select 'x'::name from generate_series(1, 3000);
              end if;
              raise sqlstate 'BP001';
            exception when sqlstate 'BP001' then null;
            end $$
            """;

    private final JdbcTemplate jdbc;
    private final TransactionTemplate transactions;
    private final StoredNameSerializer serializer;
    private final CommitSignal commits;
    private boolean wasReadOnly;

    public PostgresAppendLock(
            DataSource dataSource,
            TransactionTemplate transactions,
            StoredNameSerializer serializer,
            CommitSignal commits) {
        this.jdbc = new JdbcTemplate(dataSource);
        this.transactions = transactions;
        this.serializer = serializer;
        this.commits = commits;
    }

    @Override
    public <T> T whileHeld(Map<String, Long> nextSequences, Function<Set<String>, T> work) {
        return transactions.execute(status -> work.apply(Set.copyOf(jdbc.query(
                FIND_ADVANCED, statement -> bind(statement, nextSequences), (row, index) -> row.getString(1)))));
    }

    @Override
    public boolean appendUnlessAdvanced(Map<String, Long> nextSequences, List<DomainEventMessage<?>> events) {
        if (events.isEmpty()) {
            // Refusals need no place in the order of commits, so they do not take the lock.
            return !jdbc.query(
                            ANY_ADVANCED,
                            statement -> bind(statement, nextSequences),
                            (row, index) -> row.getBoolean(1))
                    .get(0);
        }
        Long last = jdbc.query(
                        APPEND_UNLESS_ADVANCED,
                        statement -> {
                            bind(statement, nextSequences);
                            EventRows.bind(statement, 2, events, serializer);
                        },
                        (row, index) -> row.getObject(1, Long.class))
                .get(0);
        if (last != null) {
            commits.recent().add(last, events);
            commits.signal();
        }
        return last != null;
    }

    @Override
    public void probe() {
        // A session that began read-only stays so, also once the database or its address takes writes again.
        if (wasReadOnly && jdbc.getDataSource() instanceof ConnectionPool pool) {
            pool.renewConnections();
        }
        try {
            jdbc.update(PROBE, PostgresAppendLock::limitSilence);
            wasReadOnly = false;
        } catch (DataAccessException failure) {
            wasReadOnly = StoreFailures.isReadOnly(failure);
            throw failure;
        }
    }

    @Override
    public boolean isOutage(Throwable failure) {
        return Causes.find(failure, SQLException.class).isPresent() && !StoreFailures.isBadData(failure);
    }

    /** A connection that falls silent must not keep the writer from renewing holds. The pool sets this back. */
    private static void limitSilence(PreparedStatement statement) throws SQLException {
        statement.getConnection().setNetworkTimeout(Runnable::run, LONGEST_SILENCE_MILLIS);
    }

    private static void bind(PreparedStatement statement, Map<String, Long> nextSequences) throws SQLException {
        limitSilence(statement);
        statement.setObject(1, nextSequences.keySet().toArray(String[]::new));
        statement.setObject(
                2, nextSequences.values().stream().mapToLong(Long::longValue).toArray());
    }
}
