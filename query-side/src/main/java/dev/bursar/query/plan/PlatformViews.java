package dev.bursar.query.plan;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.plan.CatalogueEntryView;
import dev.bursar.kernel.plan.PlanView;
import dev.bursar.kernel.plan.PlatformEvent.CatalogueEntryAdded;
import dev.bursar.kernel.plan.PlatformEvent.CatalogueEntryRemoved;
import dev.bursar.kernel.plan.PlatformEvent.CatalogueEntryUpdated;
import dev.bursar.kernel.plan.PlatformEvent.KillSwitchSet;
import dev.bursar.kernel.plan.PlatformEvent.PlanCreated;
import dev.bursar.kernel.plan.PlatformEvent.PlanUpdated;
import dev.bursar.kernel.plan.PlatformEvent.PlatformDefaultsChanged;
import dev.bursar.kernel.plan.PlatformQuery.GetCatalogueEntry;
import dev.bursar.kernel.plan.PlatformQuery.GetCatalogueEntryByName;
import dev.bursar.kernel.plan.PlatformQuery.GetPlan;
import dev.bursar.kernel.plan.PlatformQuery.GetPlatform;
import dev.bursar.kernel.plan.PlatformQuery.GetPlatformSetup;
import dev.bursar.kernel.plan.PlatformQuery.GetTerms;
import dev.bursar.kernel.plan.PlatformQuery.ListCatalogueEntries;
import dev.bursar.kernel.plan.PlatformQuery.ListPlans;
import dev.bursar.kernel.plan.PlatformQuery.PlatformSetup;
import dev.bursar.kernel.plan.PlatformView;
import dev.bursar.kernel.plan.Terms;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import dev.bursar.kernel.tenant.TenantView;
import dev.bursar.query.tenant.TenantViews;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import dev.bursar.query.view.ViewTables;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

/** The operator's defaults, plans and catalogue. */
public record PlatformViews(ViewTables tables, TenantViews tenants) {
    @EventHandler
    void on(PlatformDefaultsChanged event, @SequenceNumber long version) {
        boolean killSwitch = tables.platform()
                .find(TenantId.PLATFORM, PlatformView.ID)
                .map(PlatformView::killSwitch)
                .orElse(false);
        tables.platform()
                .save(
                        TenantId.PLATFORM,
                        PlatformView.ID,
                        new PlatformView(
                                event.defaults(), killSwitch, event.stamp().at(), version));
    }

    @EventHandler
    void on(KillSwitchSet event, @SequenceNumber long version) {
        tables.platform()
                .change(
                        event,
                        PlatformView.ID,
                        view -> new PlatformView(
                                view.defaults(), event.on(), event.stamp().at(), version));
    }

    @EventHandler
    void on(PlanCreated event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        tables.plans()
                .save(TenantId.PLATFORM, event.code(), new PlanView(event.code(), event.settings(), at, at, version));
    }

    @EventHandler
    void on(PlanUpdated event, @SequenceNumber long version) {
        tables.plans()
                .change(
                        event,
                        event.code(),
                        view -> new PlanView(
                                view.id(),
                                event.settings(),
                                view.createdAt(),
                                event.stamp().at(),
                                version));
    }

    @EventHandler
    void on(CatalogueEntryAdded event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        tables.catalogue()
                .save(
                        TenantId.PLATFORM,
                        event.entryId().value(),
                        new CatalogueEntryView(event.entryId(), event.settings(), at, at, version));
    }

    @EventHandler
    void on(CatalogueEntryUpdated event, @SequenceNumber long version) {
        tables.catalogue()
                .change(
                        event,
                        event.entryId(),
                        view -> new CatalogueEntryView(
                                view.id(),
                                event.settings(),
                                view.createdAt(),
                                event.stamp().at(),
                                version));
    }

    @EventHandler
    void on(CatalogueEntryRemoved event) {
        tables.catalogue().delete(event.entryId().value());
    }

    @QueryHandler
    PlatformView answer(GetPlatform query) {
        return tables.platform()
                .find(TenantId.PLATFORM, PlatformView.ID)
                .orElseThrow(() -> Refusal.notFound("platform"));
    }

    @QueryHandler
    PlanView answer(GetPlan query) {
        return query.code().equals(PlanView.UNLIMITED.id())
                ? PlanView.UNLIMITED
                : tables.plans().find(TenantId.PLATFORM, query.code()).orElseThrow(() -> Refusal.notFound("plan"));
    }

    @QueryHandler
    List<PlanView> answer(ListPlans query) {
        return Stream.concat(Stream.of(PlanView.UNLIMITED), tables.plans().where(ViewTable.ANY).stream())
                .toList();
    }

    @QueryHandler
    Terms answer(GetTerms query) {
        TenantView tenant = tenants.answer(new GetTenant(query.tenantId()));
        return new Terms(tenant, answer(new GetPlan(tenant.plan())), answer(new GetPlatform()));
    }

    @QueryHandler
    CatalogueEntryView answer(GetCatalogueEntry query) {
        return tables.catalogue()
                .find(TenantId.PLATFORM, query.id().value())
                .orElseThrow(() -> Refusal.notFound("model"));
    }

    @QueryHandler
    CatalogueEntryView answer(GetCatalogueEntryByName query) {
        return tables.catalogue()
                .first("doc ->> 'name' = ?", query.name())
                .orElseThrow(() -> Refusal.notFound("model"));
    }

    @QueryHandler
    Page<CatalogueEntryView> answer(ListCatalogueEntries query) {
        return tables.catalogue().page(query.page(), Condition.ANY);
    }

    @QueryHandler
    PlatformSetup answer(GetPlatformSetup query) {
        return tenants.atOneInstant(() -> new PlatformSetup(
                answer(new GetPlatform()),
                answer(new ListPlans()),
                tables.catalogue().where(ViewTable.ANY),
                tenants.answer(new GetTenantSetup(TenantId.PLATFORM))));
    }
}
