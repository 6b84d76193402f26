package dev.bursar.query;

import dev.bursar.kernel.audit.AuditKey;
import dev.bursar.kernel.audit.AuditTrail;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.node.OwnConnections;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import dev.bursar.kernel.node.ScheduledJob;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.notification.Notifications;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.usage.ProjectionProgress;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.query.audit.AuditEntries;
import dev.bursar.query.audit.Explanations;
import dev.bursar.query.audit.PastStandings;
import dev.bursar.query.audit.PastStates;
import dev.bursar.query.chain.ChainProjection;
import dev.bursar.query.chain.ChainReader;
import dev.bursar.query.chain.ChainTrail;
import dev.bursar.query.chain.Checkpoints;
import dev.bursar.query.limit.LimitStandings;
import dev.bursar.query.limit.LimitViews;
import dev.bursar.query.rebuild.Projection;
import dev.bursar.query.rebuild.ProjectionStates;
import dev.bursar.query.rebuild.ProjectionStops;
import dev.bursar.query.rebuild.Rebuilder;
import dev.bursar.query.trace.Traces;
import dev.bursar.query.usage.Censuses;
import dev.bursar.query.usage.ChargedCallLists;
import dev.bursar.query.usage.LastUses;
import dev.bursar.query.usage.UsageFreshness;
import dev.bursar.query.usage.UsageProjection;
import dev.bursar.query.usage.UsageRecords;
import dev.bursar.query.usage.UsageSums;
import dev.bursar.query.usage.UsageWatch;
import dev.bursar.query.view.Retention;
import dev.bursar.query.view.ViewTables;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.axonframework.config.ConfigurerModule;
import org.axonframework.eventhandling.TrackingEventProcessorConfiguration;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.axonframework.messaging.StreamableMessageSource;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

@Configuration(proxyBeanMethods = false)
public class QuerySideWiring {
    private static final String CONFIGURATION = "configuration";
    private static final int USAGE_BATCH = 2_000;
    private static final int PURGED_PER_ROUND = 20_000;

    @Bean
    Retention retention(Variables variables, Clock clock) {
        return new Retention(variables, clock);
    }

    @Bean
    ScheduledJob purging(Retention retention, JdbcClient jdbc) {
        return () -> {
            retention.purgeRecords(jdbc, PURGED_PER_ROUND);
            retention.purgeNotes(jdbc, PURGED_PER_ROUND);
        };
    }

    @Bean
    ConfigurationProjection configuration(
            PlatformTransactionManager transactions,
            EventStore events,
            EventLog log,
            ProjectionProgress progress,
            ChangeFeed changes,
            Retention retention) {
        return new ConfigurationProjection(transactions, events, log, progress, changes, retention);
    }

    @Bean
    ConfigurerModule configurationViews(ConfigurationProjection projection, JdbcClient jdbc) {
        List<Object> views = projection.viewsOn(jdbc);
        return configurer -> {
            configurer.onInitialize(axon -> axon.commandBus().registerHandlerInterceptor((work, chain) -> {
                ConfigurationProjection.awaitTurn(jdbc);
                return chain.proceed();
            }));
            configurer
                    .eventProcessing()
                    .registerSubscribingEventProcessor(CONFIGURATION)
                    .assignHandlerInstancesMatching(CONFIGURATION, views::contains);
            for (Object view : views) {
                configurer.registerEventHandler(axon -> view).registerQueryHandler(axon -> view);
            }
        };
    }

    @Bean
    ConfigurerModule reports(
            JdbcClient jdbc,
            TransactionTemplate transactions,
            ProjectionProgress progress,
            EventLog log,
            EventStore events,
            Retention retention,
            Clock clock) {
        UsageFreshness freshness = new UsageFreshness(progress);
        UsageRecords records = new UsageRecords(jdbc, log, freshness);
        UsageSums sums = new UsageSums(jdbc, transactions, freshness, retention);
        PastStates past = new PastStates(jdbc);
        List<Object> handlers = List.of(
                records,
                sums,
                past,
                new ChargedCallLists(jdbc, records, freshness),
                new LastUses(jdbc, freshness),
                new Censuses(jdbc),
                new LimitStandings(jdbc, new LimitViews(ViewTables.in(jdbc).limits()), freshness, clock),
                new PastStandings(jdbc, past, events, freshness),
                new AuditEntries(jdbc, freshness),
                new Explanations(records, past),
                new Traces(jdbc, records, freshness));
        return configurer -> handlers.forEach(handler -> configurer.registerQueryHandler(axon -> handler));
    }

    @Bean
    UsageProjection usage(
            JdbcClient jdbc, EventLog log, ProjectionProgress progress, Retention retention, Clock clock) {
        return new UsageProjection(jdbc, log, progress, retention, clock);
    }

    @Bean
    @Nullable
    ConfigurerModule usageProcessor(Roles roles, UsageProjection projection) {
        if (!roles.include(Role.WORKER)) {
            return null;
        }
        // One segment: with several, Axon's sequential policy can skip events after a restart.
        TrackingEventProcessorConfiguration tracking = TrackingEventProcessorConfiguration.forSingleThreadedProcessing()
                .andInitialTrackingToken(StreamableMessageSource::createTailToken)
                .andBatchSize(USAGE_BATCH)
                .andTokenClaimInterval(500, TimeUnit.MILLISECONDS);
        return configurer -> configurer
                .eventProcessing()
                .registerTrackingEventProcessor(UsageProjection.NAME, axon -> axon.eventStore(), axon -> tracking)
                .assignHandlerTypesMatching(UsageProjection.NAME, UsageProjection.class::equals)
                .registerEventHandler(axon -> projection);
    }

    @Bean
    UsageWatch usageWatch(UsageProjection projection, JdbcClient jdbc) {
        return new UsageWatch(projection, new ProjectionStops(jdbc));
    }

    @Bean
    ChainProjection chain(JdbcClient jdbc, TransactionTemplate transactions, EventLog log) {
        return new ChainProjection(jdbc, transactions, log);
    }

    @Bean
    Checkpoints checkpoints(
            JdbcClient jdbc, TransactionTemplate transactions, AuditKey key, Notifications notifications, Clock clock) {
        return new Checkpoints(jdbc, transactions, key, notifications, clock);
    }

    @Bean
    AuditTrail auditTrail(
            ChainProjection chain,
            Checkpoints checkpoints,
            JdbcClient jdbc,
            EventLog log,
            ProjectionProgress progress) {
        return new ChainTrail(chain, checkpoints, new ChainReader(jdbc, log), progress);
    }

    @Bean
    Projections projectionStates(
            List<Projection> projections, JdbcClient jdbc, ProjectionProgress progress, Clock clock) {
        return new ProjectionStates(projections, jdbc, progress, clock);
    }

    @Bean
    Rebuilder rebuilder(
            List<Projection> projections, JdbcClient jdbc, OwnConnections connections, EventLog log, Clock clock) {
        return new Rebuilder(projections, jdbc, connections, log, clock);
    }
}
