package dev.bursar.query.apikey;

import dev.bursar.kernel.apikey.ApiKeyEvent;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRevoked;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.apikey.ApiKeyQuery.ListApiKeys;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.agenda.Agenda;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

public record ApiKeyViews(ViewTable<ApiKeyView> table, Agenda agenda) {
    @EventHandler
    void on(ApiKeyEvent event, @SequenceNumber long version) {
        TenantId tenantId = event.stamp().tenantId();
        ApiKeyView before = table.find(tenantId, event.apiKeyId().value()).orElse(null);
        ApiKeyView after = ApiKeyFold.next(before, event, version);
        table.save(tenantId, after.id().value(), after);
        if (event instanceof ApiKeyRevoked) {
            agenda.clear(after.id());
        } else {
            agenda.replan(event, before, after);
        }
    }

    @QueryHandler
    ApiKeyView answer(GetApiKey query) {
        return table.find(query.tenantId(), query.id().value()).orElseThrow(() -> Refusal.notFound("API key"));
    }

    @QueryHandler
    Page<ApiKeyView> answer(ListApiKeys query) {
        return table.page(
                query.page(),
                Condition.of(query.tenantId())
                        .within("doc", query.within())
                        .and(query.includeRevoked() ? ViewTable.ANY : ViewTable.NOT_REVOKED));
    }
}
