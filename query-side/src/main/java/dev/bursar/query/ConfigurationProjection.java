package dev.bursar.query;

import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.usage.ProjectionProgress;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.query.agenda.Agenda;
import dev.bursar.query.apikey.ApiKeyViews;
import dev.bursar.query.apikey.KeyHolders;
import dev.bursar.query.audit.AuditChanges;
import dev.bursar.query.credential.CredentialViews;
import dev.bursar.query.guardrail.GuardrailViews;
import dev.bursar.query.incident.IncidentViews;
import dev.bursar.query.limit.LimitViews;
import dev.bursar.query.mcp.McpServerViews;
import dev.bursar.query.member.MemberViews;
import dev.bursar.query.model.ModelViews;
import dev.bursar.query.notification.WebhookViews;
import dev.bursar.query.plan.PlatformViews;
import dev.bursar.query.prompt.PromptViews;
import dev.bursar.query.rebuild.BadEvent;
import dev.bursar.query.rebuild.Projection;
import dev.bursar.query.reference.SecretReferenceViews;
import dev.bursar.query.routing.ConfigViews;
import dev.bursar.query.tenant.TenantViews;
import dev.bursar.query.trace.TraceNotes;
import dev.bursar.query.view.Retention;
import dev.bursar.query.view.ViewTables;
import dev.bursar.query.workspace.WorkspaceViews;
import java.util.List;
import java.util.function.Consumer;
import org.axonframework.eventhandling.AnnotationEventHandlerAdapter;
import org.axonframework.eventhandling.EventMessage;
import org.axonframework.eventhandling.GenericDomainEventMessage;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.util.function.ThrowingConsumer;

/** The views that are written in the command's transaction, so that a write is visible to the next request. */
record ConfigurationProjection(
        PlatformTransactionManager transactions,
        EventStore events,
        EventLog log,
        ProjectionProgress progress,
        ChangeFeed changes,
        Retention retention)
        implements Projection {
    private static final String LOCK = "(hashtext(current_schema() || ' configuration'), 0)";

    /** Each event goes to them in this order, and the audit log copies what the others have written. */
    List<Object> viewsOn(JdbcClient jdbc) {
        ViewTables tables = ViewTables.in(jdbc);
        Agenda agenda = new Agenda(jdbc);
        TenantViews tenants = new TenantViews(tables, transactions);
        return List.of(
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
                new McpServerViews(tables.mcpServers()),
                new PromptViews(tables.prompts(), tables.promptVersions()),
                new LimitViews(tables.limits()),
                new TraceNotes(jdbc),
                new AuditChanges(jdbc, tables));
    }

    /** A command waits for a rebuild here, before it has the append lock, so that it holds up no call. */
    static void awaitTurn(JdbcClient jdbc) {
        jdbc.sql("select pg_advisory_xact_lock_shared" + LOCK).query().listOfRows();
    }

    @Override
    public Projections.Name name() {
        return Projections.Name.CONFIGURATION;
    }

    @Override
    public List<String> tables() {
        return List.of(
                "tenant_view",
                "workspace_view",
                "member_view",
                "member_address",
                "credential_view",
                "secret_reference_view",
                "secret_reference_use",
                "api_key_view",
                "api_key_hash",
                "agenda",
                "model_view",
                "limit_view",
                "webhook_view",
                "incident_view",
                "platform_view",
                "plan_view",
                "catalogue_entry_view",
                "config_view",
                "guardrail_view",
                "mcp_server_view",
                "prompt_view",
                "prompt_version_view",
                "trace_note",
                "audit_change");
    }

    @Override
    public long position() {
        return progress.headPosition();
    }

    @Override
    public Consumer<List<EventLog.Entry>> writerOn(JdbcClient jdbc) {
        List<AnnotationEventHandlerAdapter> handlers =
                viewsOn(jdbc).stream().map(AnnotationEventHandlerAdapter::new).toList();
        return batch -> batch.stream()
                .filter(entry -> !LedgerEvent.isInStream(entry.aggregateId()))
                .forEach(entry -> BadEvent.naming(entry.position(), () -> {
                    EventMessage<?> message = new GenericDomainEventMessage<>(
                            entry.aggregateType(), entry.aggregateId(), entry.sequence(), log.read(entry));
                    handlers.forEach(ThrowingConsumer.of(handler -> handler.handle(message)));
                    return message;
                }));
    }

    @Override
    public void pause(JdbcClient jdbc) {
        jdbc.sql("select pg_advisory_xact_lock" + LOCK).query().listOfRows();
    }

    @Override
    public void tidy(JdbcClient jdbc) {
        retention.purgeNotes(jdbc, Long.MAX_VALUE);
    }

    @Override
    public void changed() {
        changes.announceAll();
    }
}
