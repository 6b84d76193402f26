package dev.bursar.query.incident;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.incident.IncidentEvent;
import dev.bursar.kernel.incident.IncidentEvent.AccessDenied;
import dev.bursar.kernel.incident.IncidentEvent.VaultAlarmRaised;
import dev.bursar.kernel.incident.IncidentQuery.ListIncidents;
import dev.bursar.kernel.incident.IncidentView;
import dev.bursar.kernel.message.HistoryEntry;
import dev.bursar.kernel.message.Page;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.messaging.annotation.SourceId;
import org.axonframework.queryhandling.QueryHandler;

public record IncidentViews(ViewTable<IncidentView> table) {
    @EventHandler
    void on(AccessDenied event, @SourceId String id) {
        save(event, id, event.code(), event.detail(), event.count());
    }

    @EventHandler
    void on(VaultAlarmRaised event, @SourceId String id) {
        save(event, id, ErrorCode.SECRET_UNREADABLE.wireName(), event.subject() + " does not decrypt.", 1);
    }

    @QueryHandler
    Page<IncidentView> answer(ListIncidents query) {
        return table.newestFirst(
                query.page(),
                Condition.ANY
                        .andIfGiven("tenant_id = ?", query.tenantId())
                        .andIfGiven("doc ->> 'code' = ?", query.code()));
    }

    private void save(IncidentEvent event, String id, String code, String detail, long count) {
        HistoryEntry entry = HistoryEntry.of(0, event);
        table.save(
                event.stamp().tenantId(),
                id,
                new IncidentView(
                        id,
                        event.stamp().tenantId(),
                        entry.type(),
                        entry.at(),
                        entry.actor(),
                        entry.requestId(),
                        code,
                        detail,
                        count));
    }
}
