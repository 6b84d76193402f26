package dev.bursar.query.limit;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitEvent;
import dev.bursar.kernel.limit.LimitEvent.BudgetCreated;
import dev.bursar.kernel.limit.LimitEvent.BudgetUpdated;
import dev.bursar.kernel.limit.LimitEvent.PolicyCreated;
import dev.bursar.kernel.limit.LimitEvent.PolicyUpdated;
import dev.bursar.kernel.limit.LimitEvent.QuotaCreated;
import dev.bursar.kernel.limit.LimitEvent.QuotaUpdated;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitQuery.CountPolicies;
import dev.bursar.kernel.limit.LimitQuery.GetLimit;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitQuery.ListLimitsOf;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import java.util.List;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

/** The definitions of budgets, quotas and policies. */
public record LimitViews(ViewTable<LimitView> table) {
    @EventHandler
    void on(LimitEvent event, @SequenceNumber long version) {
        if (event instanceof BudgetCreated created) {
            add(event, LimitKind.BUDGET, created.settings(), version);
        } else if (event instanceof QuotaCreated created) {
            add(event, LimitKind.QUOTA, created.settings(), version);
        } else if (event instanceof PolicyCreated created) {
            add(event, created.kind(), created.settings(), version);
        } else if (event instanceof BudgetUpdated updated) {
            change(event, updated.settings(), version);
        } else if (event instanceof QuotaUpdated updated) {
            change(event, updated.settings(), version);
        } else if (event instanceof PolicyUpdated updated) {
            change(event, updated.settings(), version);
        } else {
            table.delete(event.limitId().value());
        }
    }

    @QueryHandler
    LimitView answer(GetLimit query) {
        return table.find(query.tenantId(), query.id().value())
                .filter(view -> view.kind() == query.kind())
                .orElseThrow(() -> Refusal.notFound(query.kind().noun()));
    }

    @QueryHandler
    List<LimitView> answer(ListLimitsOf query) {
        return table.where(
                "tenant_id = ? and doc -> 'settings' ->> 'owner_id' = any (?)",
                query.tenantId().value(),
                query.ownerIds().toArray(String[]::new));
    }

    @QueryHandler
    Long answer(CountPolicies query) {
        return table.count(Condition.of(query.tenantId()).and("doc ->> 'kind' in ('usage_limit', 'rate_limit')"));
    }

    Page<LimitView> page(ListLimitStandings query) {
        return table.page(
                query.page(),
                Condition.of(query.tenantId())
                        .and("doc ->> 'kind' = ?", query.kind().wireName())
                        .andIfGiven("doc -> 'settings' ->> 'owner_id' = ?", query.ownerId())
                        .inSight("doc -> 'settings' -> 'within'", query.sight()));
    }

    private void add(LimitEvent event, LimitKind kind, LimitSettings settings, long version) {
        Stamp stamp = event.stamp();
        table.save(
                stamp.tenantId(),
                event.limitId().value(),
                new LimitView(event.limitId(), kind, settings, stamp.at(), stamp.at(), version));
    }

    private void change(LimitEvent event, LimitSettings settings, long version) {
        table.change(
                event,
                event.limitId(),
                view -> new LimitView(
                        view.id(),
                        view.kind(),
                        settings,
                        view.createdAt(),
                        event.stamp().at(),
                        version));
    }
}
