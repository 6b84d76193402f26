package dev.bursar.axonserver;

import dev.bursar.axonserver.eventstore.PostgresChangeFeed;
import dev.bursar.axonserver.eventstore.ProjectionTokens;
import dev.bursar.axonserver.eventstore.StoredNameSerializer;
import dev.bursar.axonserver.messaging.AxonCommands;
import dev.bursar.axonserver.messaging.AxonLifecycle;
import dev.bursar.axonserver.messaging.AxonQueries;
import dev.bursar.axonserver.remote.AxonServerLink;
import dev.bursar.axonserver.remote.RemoteBuses;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.DryRun;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stored;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.node.Roles;
import java.util.List;
import java.util.Optional;
import org.axonframework.commandhandling.CommandBus;
import org.axonframework.commandhandling.DuplicateCommandHandlerResolution;
import org.axonframework.commandhandling.SimpleCommandBus;
import org.axonframework.common.transaction.TransactionManager;
import org.axonframework.config.Configurer;
import org.axonframework.config.ConfigurerModule;
import org.axonframework.config.DefaultConfigurer;
import org.axonframework.eventhandling.PropagatingErrorHandler;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.axonframework.messaging.unitofwork.RollbackConfigurationType;
import org.axonframework.queryhandling.QueryBus;
import org.axonframework.queryhandling.SimpleQueryBus;
import org.axonframework.spring.messaging.unitofwork.SpringTransactionManager;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.transaction.PlatformTransactionManager;

/**
 * How messages travel. Axon is configured by hand, without its Spring Boot starter: on Boot 4 that can fall back to no
 * transactions, and it brings an update checker that calls home. Modules add their handlers as ConfigurerModule beans.
 */
@Configuration(proxyBeanMethods = false)
public class MessagingWiring {
    @Bean
    TransactionManager axonTransactions(PlatformTransactionManager transactionManager) {
        return new SpringTransactionManager(transactionManager);
    }

    @Bean
    CommandBus commandBus(TransactionManager transactions) {
        return SimpleCommandBus.builder()
                .transactionManager(transactions)
                .rollbackConfiguration(RollbackConfigurationType.ANY_THROWABLE)
                .duplicateCommandHandlerResolver(DuplicateCommandHandlerResolution.rejectDuplicates())
                .build();
    }

    @Bean
    QueryBus queryBus() {
        return SimpleQueryBus.builder().build();
    }

    /** Null unless there is an Axon Server. */
    @Bean
    @Nullable
    RemoteBuses remoteBuses(
            Optional<AxonServerLink> axonServer,
            Roles roles,
            CommandBus commandBus,
            QueryBus queryBus,
            TransactionManager transactions,
            PostgresChangeFeed changes) {
        return axonServer
                .map(link -> new RemoteBuses(
                        link, roles, new AxonCommands(commandBus, transactions), new AxonQueries(queryBus), changes))
                .orElse(null);
    }

    @Bean
    Commands commands(CommandBus bus, TransactionManager transactions, Optional<RemoteBuses> remote) {
        return remote.map(RemoteBuses::commands).orElseGet(() -> new AxonCommands(bus, transactions));
    }

    @Bean
    Queries queries(QueryBus bus, Optional<RemoteBuses> remote) {
        return remote.map(RemoteBuses::queries).orElseGet(() -> new AxonQueries(bus));
    }

    @Bean
    NodePart axon(
            CommandBus commandBus,
            QueryBus queryBus,
            EventStore eventStore,
            TransactionManager transactions,
            StoredNameSerializer serializer,
            ProjectionTokens tokens,
            List<ConfigurerModule> modules) {
        // Failing here rolls back all that the command has written, in the vault too.
        eventStore.registerDispatchInterceptor(events -> {
            if (DryRun.isOn()) {
                throw new DryRun.WouldChange(events.stream()
                        .map(event -> event.getPayloadType()
                                .getAnnotation(Stored.class)
                                .value())
                        .toList());
            }
            return (index, event) -> event;
        });
        Configurer configurer = DefaultConfigurer.defaultConfiguration(false)
                .configureCommandBus(axon -> commandBus)
                .configureQueryBus(axon -> queryBus)
                .configureEventStore(axon -> eventStore)
                .configureTransactionManager(axon -> transactions)
                .configureSerializer(axon -> serializer)
                // An event's stamp already says which request it came from.
                .configureCorrelationDataProviders(axon -> List.of());
        configurer
                .eventProcessing()
                .registerTokenStore(axon -> tokens.newTokenStore())
                // By default Axon logs a handler's failure and goes on, which would lose the event's rows.
                .registerDefaultListenerInvocationErrorHandler(axon -> PropagatingErrorHandler.instance());
        modules.forEach(module -> module.configureModule(configurer));
        return new AxonLifecycle(configurer.buildConfiguration());
    }
}
