package dev.bursar.edge.access;

import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.routing.Routes;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantSetup;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A tenant's setup, indexed for the call path. */
public final class TenantConfig {
    private final Routes routes;
    private final Map<String, List<LimitView>> limitsByOwner;

    TenantConfig(TenantId tenantId, TenantSetup setup, Catalogue catalogue, Clock clock) {
        this.routes = new Routes(tenantId, setup, catalogue, clock);
        this.limitsByOwner = setup.limits().stream()
                .collect(Collectors.groupingBy(limit -> limit.settings().ownerId()));
    }

    public Routes routes() {
        return routes;
    }

    public List<LimitView> limitsOwnedBy(String ownerId) {
        return limitsByOwner.getOrDefault(ownerId, List.of());
    }
}
