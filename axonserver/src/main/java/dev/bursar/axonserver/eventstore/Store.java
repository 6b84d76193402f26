package dev.bursar.axonserver.eventstore;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.message.EventLog;
import javax.sql.DataSource;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

/** The faces of wherever the events live. */
public record Store(EventStorageEngine engine, EventStore events, AppendLock lock, EventLog log) {
    public static Store onPostgres(
            DataSource dataSource,
            TransactionTemplate transactions,
            StoredNameSerializer serializer,
            PostgresChangeFeed changes) {
        CommitSignal commits = new CommitSignal();
        PostgresStorageEngine engine = new PostgresStorageEngine(dataSource, serializer, commits);
        return new Store(
                engine,
                new PostgresEventStore(engine, commits, changes),
                new PostgresAppendLock(dataSource, transactions, serializer, commits),
                new PostgresEventLog(JdbcClient.create(dataSource), serializer));
    }

    /** The views and the vault make sense only beside the events that they came from. */
    public static void requireSameAsBefore(DataSource database, boolean axonServer) {
        String kind = axonServer ? "Axon Server" : "PostgreSQL";
        JdbcClient jdbc = JdbcClient.create(database);
        jdbc.sql("insert into event_store_kind (kind) values (?) on conflict do nothing")
                .param(kind)
                .update();
        String before = jdbc.sql("select kind from event_store_kind")
                .query(String.class)
                .single();
        if (!before.equals(kind)) {
            throw new StartupFailure("This database's events are in " + before + ", and cannot be moved. "
                    + (axonServer ? "Unset BURSAR_AXON_SERVER, or use a new database." : "Set BURSAR_AXON_SERVER."));
        }
    }
}
