package dev.bursar.query.tenant;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantEvent.TenantCreated;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import dev.bursar.kernel.tenant.TenantQuery.ListTenants;
import dev.bursar.kernel.tenant.TenantSetup;
import dev.bursar.kernel.tenant.TenantView;
import dev.bursar.query.view.ViewTable;
import dev.bursar.query.view.ViewTables;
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
    void on(TenantCreated event, @SequenceNumber long version) {
        Stamp stamp = event.stamp();
        TenantId id = stamp.tenantId();
        tables.tenants()
                .save(id, id.value(), new TenantView(id, event.name(), event.plan(), stamp.at(), stamp.at(), version));
    }

    @QueryHandler
    TenantView answer(GetTenant query) {
        return tables.tenants().find(query.id(), query.id().value()).orElseThrow(() -> Refusal.notFound("tenant"));
    }

    @QueryHandler
    Page<TenantView> answer(ListTenants query) {
        return tables.tenants().page(query.page(), ViewTable.ANY);
    }

    @QueryHandler
    TenantSetup answer(GetTenantSetup query) {
        String id = query.id().value();
        return oneSnapshot.execute(status -> new TenantSetup(
                tables.credentials().where("tenant_id = ? and " + ViewTable.NOT_REVOKED, id),
                tables.models().where("tenant_id = ?", id),
                tables.limits().where("tenant_id = ?", id)));
    }
}
