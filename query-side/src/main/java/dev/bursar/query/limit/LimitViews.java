package dev.bursar.query.limit;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitEvent;
import dev.bursar.kernel.limit.LimitEvent.BudgetCreated;
import dev.bursar.kernel.limit.LimitEvent.BudgetDeleted;
import dev.bursar.kernel.limit.LimitEvent.BudgetUpdated;
import dev.bursar.kernel.limit.LimitEvent.QuotaCreated;
import dev.bursar.kernel.limit.LimitEvent.QuotaDeleted;
import dev.bursar.kernel.limit.LimitEvent.QuotaUpdated;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitQuery.GetLimit;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import java.time.Instant;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

/** The definitions of budgets and quotas. */
public final class LimitViews {
    private final ViewTable<LimitView> table;

    public LimitViews(ViewTable<LimitView> table) {
        this.table = table;
    }

    @EventHandler
    void on(LimitEvent event, @SequenceNumber long version) {
        if (event instanceof BudgetCreated created) {
            save(event, LimitKind.BUDGET, created.settings(), version);
        } else if (event instanceof BudgetUpdated updated) {
            save(event, LimitKind.BUDGET, updated.settings(), version);
        } else if (event instanceof QuotaCreated created) {
            save(event, LimitKind.QUOTA, created.settings(), version);
        } else if (event instanceof QuotaUpdated updated) {
            save(event, LimitKind.QUOTA, updated.settings(), version);
        } else if (event instanceof BudgetDeleted || event instanceof QuotaDeleted) {
            table.delete(event.limitId().value());
        }
    }

    @QueryHandler
    LimitView answer(GetLimit query) {
        return table.find(query.tenantId(), query.id().value())
                .filter(view -> view.kind() == query.kind())
                .orElseThrow(() -> Refusal.notFound(query.kind().wireName()));
    }

    Page<LimitView> page(ListLimitStandings query) {
        return table.page(
                query.page(),
                Condition.of(query.tenantId())
                        .and("doc ->> 'kind' = ?", query.kind().wireName())
                        .inSight("doc -> 'settings' -> 'within'", query.sight()));
    }

    private void save(LimitEvent event, LimitKind kind, LimitSettings settings, long version) {
        Stamp stamp = event.stamp();
        String id = event.limitId().value();
        Instant createdAt =
                table.find(stamp.tenantId(), id).map(LimitView::createdAt).orElse(stamp.at());
        table.save(
                stamp.tenantId(), id, new LimitView(event.limitId(), kind, settings, createdAt, stamp.at(), version));
    }
}
