package dev.bursar.command;

import dev.bursar.command.apikey.ApiKey;
import dev.bursar.command.credential.Credential;
import dev.bursar.command.guardrail.Guardrail;
import dev.bursar.command.incident.DenialLog;
import dev.bursar.command.incident.EventRecorder;
import dev.bursar.command.ledger.GroupCommit;
import dev.bursar.command.ledger.HoldExpiry;
import dev.bursar.command.ledger.LedgerSnapshot;
import dev.bursar.command.ledger.LedgerWriter;
import dev.bursar.command.limit.Budget;
import dev.bursar.command.limit.Policy;
import dev.bursar.command.limit.Quota;
import dev.bursar.command.masterkey.KeyHolding;
import dev.bursar.command.masterkey.Rewrapping;
import dev.bursar.command.mcp.McpServer;
import dev.bursar.command.member.Member;
import dev.bursar.command.model.Model;
import dev.bursar.command.notification.Deliveries;
import dev.bursar.command.notification.NotificationWiring;
import dev.bursar.command.notification.ThresholdNotices;
import dev.bursar.command.notification.Webhook;
import dev.bursar.command.plan.CatalogueEntry;
import dev.bursar.command.plan.Plan;
import dev.bursar.command.plan.Platform;
import dev.bursar.command.prompt.SavedPrompt;
import dev.bursar.command.reference.SecretReference;
import dev.bursar.command.routing.Config;
import dev.bursar.command.tenant.Tenant;
import dev.bursar.command.tenant.TenantOnboarding;
import dev.bursar.command.vault.SecretWriter;
import dev.bursar.command.vault.Vault;
import dev.bursar.command.vault.VaultDocuments;
import dev.bursar.command.vault.VaultLinkedDocuments;
import dev.bursar.command.workspace.Workspace;
import dev.bursar.kernel.audit.Origins;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerRouting;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.StoredTypes;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import dev.bursar.kernel.node.ScheduledJob;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.axonframework.config.ConfigurerModule;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;

@Configuration(proxyBeanMethods = false)
@Import({VaultWiring.class, NotificationWiring.class})
public class CommandSideWiring {
    /** The benchmark sets this system property to 1, to compare group commit with a transaction per command. */
    private static final int MAX_BATCH = Integer.getInteger("bursar.ledger.max-batch", 2_000);

    @Bean
    ConfigurerModule aggregates(Vault vault) {
        return configurer -> {
            Stream.of(
                            Tenant.class,
                            Workspace.class,
                            Member.class,
                            Credential.class,
                            SecretReference.class,
                            ApiKey.class,
                            Model.class,
                            Budget.class,
                            Quota.class,
                            Policy.class,
                            Webhook.class,
                            Platform.class,
                            Plan.class,
                            CatalogueEntry.class,
                            Config.class,
                            Guardrail.class,
                            McpServer.class,
                            SavedPrompt.class)
                    .forEach(configurer::configureAggregate);
            configurer
                    .registerComponent(SecretWriter.class, axon -> vault)
                    .registerCommandHandler(axon -> new EventRecorder(axon.eventStore()))
                    .registerCommandHandler(axon -> new TenantOnboarding(
                            axon.repository(Tenant.class),
                            axon.repository(ApiKey.class),
                            axon.repository(Quota.class),
                            axon.repository(Platform.class)));
        };
    }

    @Bean
    StoredTypes snapshots() {
        return new StoredTypes(List.of(LedgerSnapshot.class));
    }

    @Bean
    LedgerWriter ledgerWriter(EventStorageEngine store, AppendLock lock, MeterRegistry meters, Clock clock) {
        BoundedPool snapshots = new BoundedPool("ledger-snapshot", 1, 64);
        return new LedgerWriter(new GroupCommit(store, lock, clock, snapshots::offer), MAX_BATCH, meters);
    }

    @Bean
    @Primary
    @SuppressWarnings("UnnecessaryMethodReference") // The writer itself would be started twice, as two beans.
    LedgerGateway ledger(LedgerWriter writer, Optional<LedgerRouting> routing) {
        return routing.map(routes -> routes.around(writer)).orElse(writer::send);
    }

    @Bean
    DenialLog denials(Commands commands, Origins origins, MeterRegistry meters, Clock clock) {
        return new DenialLog(commands, origins, meters, clock);
    }

    @Bean
    NodePart jobsOfEveryNode(KeyHolding holding, DenialLog denials) {
        return new Worker(List.of(holding, denials), denials::flush);
    }

    @Bean
    @Nullable
    NodePart worker(
            Roles roles,
            Queries queries,
            Commands commands,
            LedgerGateway ledger,
            VaultDocuments documents,
            VaultLinkedDocuments linkedDocuments,
            Rewrapping rewrapping,
            Deliveries deliveries,
            ThresholdNotices thresholds,
            List<ScheduledJob> others,
            Clock clock) {
        List<Runnable> jobs = new ArrayList<>(others);
        jobs.addAll(List.of(
                new HoldExpiry(queries, ledger, clock),
                documents::purgeExpired,
                linkedDocuments::purgeExpired,
                new DueTasks(queries, commands, clock),
                rewrapping,
                thresholds,
                deliveries));
        return roles.include(Role.WORKER) ? new Worker(jobs, () -> {}) : null;
    }
}
