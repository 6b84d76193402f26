package dev.bursar.query;

import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import dev.bursar.kernel.usage.ProjectionProgress;
import dev.bursar.query.agenda.Agenda;
import dev.bursar.query.apikey.ApiKeyViews;
import dev.bursar.query.apikey.KeyHolders;
import dev.bursar.query.credential.CredentialViews;
import dev.bursar.query.guardrail.GuardrailViews;
import dev.bursar.query.incident.IncidentViews;
import dev.bursar.query.limit.LimitStandings;
import dev.bursar.query.limit.LimitViews;
import dev.bursar.query.member.MemberViews;
import dev.bursar.query.model.ModelViews;
import dev.bursar.query.notification.WebhookViews;
import dev.bursar.query.plan.PlatformViews;
import dev.bursar.query.reference.SecretReferenceViews;
import dev.bursar.query.routing.ConfigViews;
import dev.bursar.query.tenant.TenantViews;
import dev.bursar.query.usage.LastUses;
import dev.bursar.query.usage.UsageFreshness;
import dev.bursar.query.usage.UsageProjection;
import dev.bursar.query.usage.UsageRecords;
import dev.bursar.query.usage.UsageSums;
import dev.bursar.query.view.ViewTables;
import dev.bursar.query.workspace.WorkspaceViews;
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

@Configuration(proxyBeanMethods = false)
public class QuerySideWiring {
    private static final String CONFIGURATION = "configuration";
    private static final int USAGE_BATCH = 2_000;

    @Bean
    ViewTables viewTables(JdbcClient jdbc) {
        return ViewTables.in(jdbc);
    }

    /** A subscribing processor runs in the command's transaction, so a write is visible to the next request. */
    @Bean
    ConfigurerModule configurationViews(
            ViewTables tables, JdbcClient jdbc, PlatformTransactionManager transactions, EventStore events) {
        Agenda agenda = new Agenda(jdbc);
        TenantViews tenants = new TenantViews(tables, transactions);
        List<Object> views = List.of(
                tenants,
                new PlatformViews(tables, tenants),
                new WorkspaceViews(tables.workspaces()),
                new MemberViews(tables.members(), jdbc),
                new CredentialViews(tables.credentials(), events, agenda),
                new SecretReferenceViews(tables.secretReferences(), jdbc),
                new ApiKeyViews(tables.apiKeys(), agenda),
                new KeyHolders(jdbc, tables),
                agenda,
                new WebhookViews(tables.webhooks()),
                new IncidentViews(tables.incidents()),
                new ModelViews(tables.models()),
                new ConfigViews(tables),
                new GuardrailViews(tables.guardrails()),
                new LimitViews(tables.limits()));
        return configurer -> {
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
    ConfigurerModule usageQueries(ViewTables tables, JdbcClient jdbc, ProjectionProgress progress, Clock clock) {
        UsageFreshness freshness = new UsageFreshness(progress);
        return configurer -> configurer
                .registerQueryHandler(axon -> new UsageRecords(jdbc, freshness))
                .registerQueryHandler(axon -> new UsageSums(jdbc, freshness))
                .registerQueryHandler(axon -> new LastUses(jdbc, freshness))
                .registerQueryHandler(
                        axon -> new LimitStandings(jdbc, new LimitViews(tables.limits()), freshness, clock));
    }

    @Bean
    @Nullable
    ConfigurerModule usageProjection(Roles roles, JdbcClient jdbc) {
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
                .registerEventHandler(axon -> new UsageProjection(jdbc));
    }
}
