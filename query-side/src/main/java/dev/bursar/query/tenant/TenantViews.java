package dev.bursar.query.tenant;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.tenant.TenantEvent;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import dev.bursar.kernel.tenant.TenantQuery.ListExistingTenants;
import dev.bursar.kernel.tenant.TenantQuery.ListTenants;
import dev.bursar.kernel.tenant.TenantQuery.ListTenantsOfIssuers;
import dev.bursar.kernel.tenant.TenantSetup;
import dev.bursar.kernel.tenant.TenantView;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import dev.bursar.query.view.ViewTables;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

public final class TenantViews {

    private final ViewTables tables;
    private final TransactionTemplate oneSnapshot;

    public TenantViews(ViewTables tables, PlatformTransactionManager transactions) {
        this.tables = tables;
        this.oneSnapshot = new TransactionTemplate(transactions);
        oneSnapshot.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
    }

    @EventHandler
    void on(TenantEvent event, @SequenceNumber long version) {
        TenantId id = event.stamp().tenantId();
        tables.tenants()
                .save(
                        id,
                        id.value(),
                        TenantFold.next(tables.tenants().find(id, id.value()).orElse(null), event, version));
    }

    @QueryHandler
    public TenantView answer(GetTenant query) {
        return tables.tenants().find(query.id(), query.id().value()).orElseThrow(() -> Refusal.notFound("tenant"));
    }

    @QueryHandler
    Page<TenantView> answer(ListTenants query) {
        return tables.tenants()
                .page(
                        query.page(),
                        Condition.ANY
                                .and("id <> ?", TenantId.PLATFORM.value())
                                .and(query.includeDeleted() ? ViewTable.ANY : "doc ->> 'deleted_at' is null")
                                .andIfGiven(
                                        "coalesce(doc -> 'standing' ->> 'mode', 'byok') = ?",
                                        query.mode() == null
                                                ? null
                                                : query.mode().wireName())
                                .andIfGiven("doc ->> 'plan' = ?", query.plan()));
    }

    @QueryHandler
    List<TenantId> answer(ListExistingTenants query) {
        Object ids = query.ids().stream().map(TenantId::value).toArray(String[]::new);
        return tables.tenants().where("id = any (?)", ids).stream()
                .map(TenantView::id)
                .toList();
    }

    @QueryHandler
    List<TenantView> answer(ListTenantsOfIssuers query) {
        Object issuers = query.issuers().toArray(String[]::new);
        return tables.tenants().where("doc -> 'jwt' ->> 'issuer' = any (?)", issuers).stream()
                .sorted(Comparator.comparing(tenant -> requireNonNull(tenant.jwtSince())))
                .toList();
    }

    public <T> T atOneInstant(Supplier<T> reads) {
        return oneSnapshot.execute(status -> reads.get());
    }

    @QueryHandler
    public TenantSetup answer(GetTenantSetup query) {
        String id = query.id().value();
        return atOneInstant(() -> new TenantSetup(
                answer(new GetTenant(query.id())),
                tables.credentials().where("tenant_id = ? and " + ViewTable.NOT_REVOKED, id),
                tables.secretReferences().where("tenant_id = ?", id),
                tables.models().where("tenant_id = ?", id),
                tables.limits().where("tenant_id = ?", id),
                tables.configs().where("tenant_id = ?", id),
                tables.guardrails().where("tenant_id = ?", id),
                tables.mcpServers().where("tenant_id = ?", id)));
    }
}
