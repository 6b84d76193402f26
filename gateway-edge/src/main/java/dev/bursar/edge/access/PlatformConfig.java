package dev.bursar.edge.access;

import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.routing.Offers;
import dev.bursar.edge.routing.RouteTable;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.plan.PlanView;
import dev.bursar.kernel.plan.PlatformQuery.PlatformSetup;
import dev.bursar.kernel.plan.PlatformView;
import dev.bursar.kernel.plan.Terms;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The operator's setup, indexed for the call path. */
public final class PlatformConfig {
    private final PlatformView platform;
    private final Map<String, PlanView> plans;
    private final Offers offers;

    PlatformConfig(PlatformSetup setup, Catalogue catalogue, Clock clock) {
        this.platform = setup.platform();
        this.plans = setup.plans().stream().collect(Collectors.toMap(PlanView::id, plan -> plan));
        this.offers = new Offers(setup.catalogue(), new RouteTable(setup.keys(), catalogue, clock));
    }

    Offers offers() {
        return offers;
    }

    /** Another node can make a plan and give it to a tenant before this one has heard of either. */
    Terms termsOf(TenantView tenant) {
        return new Terms(
                tenant, Optional.ofNullable(plans.get(tenant.plan())).orElseThrow(Refusal::overloaded), platform);
    }
}
