package dev.bursar.axonserver.eventstore;

import dev.bursar.kernel.ledger.AppendLock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

public final class PostgresAppendLock implements AppendLock {
    private final JdbcTemplate jdbc;
    private final TransactionTemplate transactions;

    public PostgresAppendLock(DataSource dataSource, TransactionTemplate transactions) {
        this.jdbc = new JdbcTemplate(dataSource);
        this.transactions = transactions;
    }

    @Override
    public <T> T whileHeld(Map<String, Long> nextSequences, Function<Set<String>, T> work) {
        return transactions.execute(status -> {
            List<String> advanced = jdbc.query(
                    "select * from lock_and_find_advanced(?, ?)",
                    statement -> {
                        statement.setObject(1, nextSequences.keySet().toArray(String[]::new));
                        statement.setObject(
                                2,
                                nextSequences.values().stream()
                                        .mapToLong(Long::longValue)
                                        .toArray());
                    },
                    (row, index) -> row.getString(1));
            return work.apply(Set.copyOf(advanced));
        });
    }
}
