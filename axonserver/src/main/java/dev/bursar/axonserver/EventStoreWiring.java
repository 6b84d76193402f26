package dev.bursar.axonserver;

import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.axonserver.database.PostgresReportingRoles;
import dev.bursar.axonserver.eventstore.PostgresChangeFeed;
import dev.bursar.axonserver.eventstore.ProjectionTokens;
import dev.bursar.axonserver.eventstore.Store;
import dev.bursar.axonserver.eventstore.StoredNameSerializer;
import dev.bursar.axonserver.remote.AxonServerLink;
import dev.bursar.axonserver.remote.RemoteEventStore;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.message.EventFamilies;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.message.StoredTypes;
import dev.bursar.kernel.node.OwnConnections;
import dev.bursar.kernel.usage.ReportingRoles;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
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

    @Bean(initMethod = "start")
    PostgresChangeFeed changeFeed(DatabaseAddress address, DataSource dataSource) {
        return new PostgresChangeFeed(address, dataSource);
    }

    @Bean
    Store store(
            Optional<AxonServerLink> axonServer,
            DataSource dataSource,
            TransactionTemplate transactions,
            StoredNameSerializer serializer,
            PostgresChangeFeed changes) {
        return axonServer
                .map(link -> RemoteEventStore.on(link, serializer, changes))
                .orElseGet(() -> Store.onPostgres(dataSource, transactions, serializer, changes));
    }

    @Bean
    EventStorageEngine storageEngine(Store store) {
        return store.engine();
    }

    @Bean
    EventStore eventStore(Store store) {
        return store.events();
    }

    @Bean
    EventLog eventLog(Store store) {
        return store.log();
    }

    @Bean
    OwnConnections ownConnections(DatabaseAddress address) {
        return address::connect;
    }

    @Bean
    ReportingRoles reportingRoles(JdbcTemplate jdbc, TransactionTemplate transactions, DatabaseAddress address) {
        return new PostgresReportingRoles(jdbc, transactions, address);
    }

    @Bean
    JdbcTemplate jdbcTemplate(DataSource dataSource) {
        return new JdbcTemplate(dataSource);
    }

    @Bean
    AppendLock appendLock(Store store) {
        return store.lock();
    }

    @Bean
    ProjectionTokens projectionTokens(DataSource dataSource, EventStorageEngine engine) {
        return new ProjectionTokens(dataSource, engine);
    }
}
