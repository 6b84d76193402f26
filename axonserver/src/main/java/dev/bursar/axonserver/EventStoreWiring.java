package dev.bursar.axonserver;

import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.axonserver.eventstore.CommitSignal;
import dev.bursar.axonserver.eventstore.PostgresAppendLock;
import dev.bursar.axonserver.eventstore.PostgresChangeFeed;
import dev.bursar.axonserver.eventstore.PostgresEventStore;
import dev.bursar.axonserver.eventstore.PostgresStorageEngine;
import dev.bursar.axonserver.eventstore.ProjectionTokens;
import dev.bursar.axonserver.eventstore.StoredNameSerializer;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.message.EventFamilies;
import dev.bursar.kernel.message.StoredTypes;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Where events live. */
@Configuration(proxyBeanMethods = false)
public class EventStoreWiring {
    @Bean
    PlatformTransactionManager transactionManager(DataSource dataSource) {
        return new JdbcTransactionManager(dataSource);
    }

    @Bean
    TransactionTemplate transactions(PlatformTransactionManager transactionManager) {
        return new TransactionTemplate(transactionManager);
    }

    @Bean
    JdbcClient jdbc(DataSource dataSource) {
        return JdbcClient.create(dataSource);
    }

    @Bean
    StoredNameSerializer serializer(List<StoredTypes> modules) {
        List<Class<?>> types = new ArrayList<>(EventFamilies.eventTypes());
        modules.forEach(module -> types.addAll(module.types()));
        return new StoredNameSerializer(types);
    }

    @Bean
    CommitSignal commitSignal() {
        return new CommitSignal();
    }

    @Bean
    PostgresStorageEngine storageEngine(DataSource dataSource, StoredNameSerializer serializer, CommitSignal commits) {
        return new PostgresStorageEngine(dataSource, serializer, commits);
    }

    @Bean(initMethod = "start")
    PostgresChangeFeed changeFeed(DatabaseAddress address, DataSource dataSource) {
        return new PostgresChangeFeed(address, dataSource);
    }

    @Bean
    EventStore eventStore(PostgresStorageEngine engine, CommitSignal commits, PostgresChangeFeed changes) {
        return new PostgresEventStore(engine, commits, changes);
    }

    @Bean
    AppendLock appendLock(DataSource dataSource, TransactionTemplate transactions) {
        return new PostgresAppendLock(dataSource, transactions);
    }

    @Bean
    ProjectionTokens projectionTokens(DataSource dataSource, PostgresStorageEngine engine) {
        return new ProjectionTokens(dataSource, engine);
    }
}
