package dev.bursar.axonserver.eventstore;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.ledger.AppendLock;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.sql.DataSource;
import org.axonframework.eventhandling.DomainEventMessage;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

public final class PostgresAppendLock implements AppendLock {
    private static final int LONGEST_SILENCE_MILLIS = 20_000;
    private static final String FIND_ADVANCED = "select * from lock_and_find_advanced(?, ?)";

    private static final String APPEND_UNLESS_ADVANCED = "select append_unless_advanced(?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";

    private final JdbcTemplate jdbc;
    private final TransactionTemplate transactions;
    private final StoredNameSerializer serializer;
    private final CommitSignal commits;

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
        Long last = jdbc.query(
                        APPEND_UNLESS_ADVANCED,
                        statement -> {
                            bind(statement, nextSequences);
                            EventRows.bind(statement, 2, events, serializer);
                        },
                        (row, index) -> row.getObject(1, Long.class))
                .get(0);
        if (last != null && !events.isEmpty()) {
            commits.recent().add(last, events);
            commits.signal();
        }
        return last != null;
    }

    @Override
    public boolean isOutage(Throwable failure) {
        return Causes.find(failure, SQLException.class).isPresent();
    }

    private static void bind(PreparedStatement statement, Map<String, Long> nextSequences) throws SQLException {
        // A connection that falls silent must not keep the writer from renewing holds. The pool sets this back.
        statement.getConnection().setNetworkTimeout(Runnable::run, LONGEST_SILENCE_MILLIS);
        statement.setObject(1, nextSequences.keySet().toArray(String[]::new));
        statement.setObject(
                2, nextSequences.values().stream().mapToLong(Long::longValue).toArray());
    }
}
