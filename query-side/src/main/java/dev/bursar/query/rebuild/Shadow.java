package dev.bursar.query.rebuild;

import dev.bursar.kernel.message.EventLog;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Temporary copies of a projection's tables, on a connection of their own. They hide the live tables of the same names
 * from that connection alone, so the usual writers fill them, and they vanish with it whatever happens.
 */
final class Shadow implements AutoCloseable {
    private static final int LONGEST_STATEMENT_MILLIS = 3_600_000;

    private final Connection connection;
    private final Projection projection;
    private final JdbcClient jdbc;
    private final TransactionTemplate transactions;

    record Difference(long removed, long added) {}

    Shadow(Connection connection, Projection projection) {
        this.connection = connection;
        this.projection = projection;
        DataSource single = new SingleConnectionDataSource(connection, true);
        this.jdbc = JdbcClient.create(single);
        this.transactions = new TransactionTemplate(new JdbcTransactionManager(single));
        transactions.setIsolationLevel(TransactionDefinition.ISOLATION_READ_COMMITTED);
    }

    /** False if another node is at it. */
    boolean claim() {
        return jdbc.sql("select pg_try_advisory_lock(hashtext(current_schema() || ' rebuild'), ?)")
                .param(projection.name().wireName().hashCode())
                .query(Boolean.class)
                .single();
    }

    Consumer<List<EventLog.Entry>> create() throws SQLException {
        connection.setNetworkTimeout(Runnable::run, LONGEST_STATEMENT_MILLIS);
        jdbc.sql("set temp_buffers = '128MB'; set work_mem = '64MB'; set idle_in_transaction_session_timeout = '1min'")
                .update();
        projection
                .tables()
                .forEach(table -> jdbc.sql("create temporary table %1$s (like %1$s including all)".formatted(table))
                        .update());
        Consumer<List<EventLog.Entry>> writer = projection.writerOn(jdbc);
        return batch -> transactions.executeWithoutResult(status -> writer.accept(batch));
    }

    /**
     * Makes the live tables equal to these in one transaction, so a reader sees all the old rows or all the new.
     *
     * @param catchUp brings these up to the live tables, whose writers are paused by then
     */
    Difference goLive(Runnable catchUp) {
        projection.tidy(jdbc);
        projection.tables().forEach(table -> jdbc.sql("analyze " + table).update());
        return transactions.execute(status -> {
            String live = jdbc.sql("select quote_ident(current_schema())")
                    .query(String.class)
                    .single();
            projection.pause(jdbc);
            catchUp.run();
            projection.tidy(jdbc);
            projection.check(jdbc, live);
            jdbc.sql("set constraints all deferred; set local search_path = " + live + ", pg_temp")
                    .update();
            projection.tidy(jdbc);
            return projection.tables().stream()
                    .map(this::replaceRowsOf)
                    .reduce(
                            new Difference(0, 0),
                            (sum, next) -> new Difference(sum.removed() + next.removed(), sum.added() + next.added()));
        });
    }

    private Difference replaceRowsOf(String table) {
        String sameKey = jdbc.sql("""
            select string_agg(format('fresh.%1$I = old.%1$I', attname), ' and ')
            from pg_index join pg_attribute on attrelid = indrelid and attnum = any (indkey)
            where indrelid = ?::regclass and indisprimary
            """).param(table).query(String.class).single();
        long removed = jdbc.sql(
                        "delete from %1$s old where not exists (select from pg_temp.%1$s fresh where %2$s and row(fresh.*) is not distinct from row(old.*))"
                                .formatted(table, sameKey))
                .update();
        long added = jdbc.sql(
                        "insert into %1$s select * from pg_temp.%1$s fresh where not exists (select from %1$s old where %2$s)"
                                .formatted(table, sameKey))
                .update();
        return new Difference(removed, added);
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
