package dev.bursar.command.tenant;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.kernel.tenant.TenantCommand.CreateTenant;
import dev.bursar.kernel.tenant.TenantEvent.TenantCreated;
import dev.bursar.kernel.tenant.TenantId;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;

public class Tenant {
    @AggregateIdentifier
    private TenantId id;

    Tenant() {}

    Tenant(CreateTenant command) {
        apply(new TenantCreated(command.stamp(), command.name(), command.plan()));
    }

    public TenantId id() {
        return id;
    }

    @EventSourcingHandler
    void on(TenantCreated event) {
        id = event.stamp().tenantId();
    }
}
