package dev.bursar.kernel.plan;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantSetup;
import java.util.List;

public interface PlatformQuery {
    record GetPlatform() implements Query<PlatformView> {}

    record GetPlan(String code) implements Query<PlanView> {}

    /** All of them, the built-in one first. */
    record ListPlans() implements Query<List<PlanView>> {}

    record GetTerms(TenantId tenantId) implements Query<Terms> {}

    record GetCatalogueEntry(CatalogueEntryId id) implements Query<CatalogueEntryView> {}

    record GetCatalogueEntryByName(String name) implements Query<CatalogueEntryView> {}

    record ListCatalogueEntries(PageRequest page) implements Query<Page<CatalogueEntryView>> {}

    /** All that the gate and routing need of the operator's side, as of one instant. */
    record PlatformSetup(
            PlatformView platform, List<PlanView> plans, List<CatalogueEntryView> catalogue, TenantSetup keys) {}

    record GetPlatformSetup() implements Query<PlatformSetup> {}
}
