package dev.bursar.edge.access;

import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.routing.RouteTable;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.tenant.TenantSetup;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A tenant's setup, indexed for the call path. */
public final class TenantConfig {
    private final TenantView view;
    private final RouteTable routes;
    private final Map<String, List<LimitView>> limitsByOwner;

    TenantConfig(TenantSetup setup, Catalogue catalogue, Clock clock) {
        this.view = setup.tenant();
        this.routes = new RouteTable(setup, catalogue, clock);
        this.limitsByOwner = setup.limits().stream()
                .collect(Collectors.groupingBy(limit -> limit.settings().ownerId()));
    }

    TenantView view() {
        return view;
    }

    RouteTable routes() {
        return routes;
    }

    public List<LimitView> limitsOwnedBy(String ownerId) {
        return limitsByOwner.getOrDefault(ownerId, List.of());
    }
}
