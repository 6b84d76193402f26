package dev.bursar.query.apikey;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.apikey.ApiKeyEvent;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyBlocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyIssued;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRevoked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUnblocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUpdated;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.apikey.ApiKeyQuery.ListApiKeys;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.view.ViewTable;
import java.time.Instant;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

public final class ApiKeyViews {
    private final ViewTable<ApiKeyView> table;

    public ApiKeyViews(ViewTable<ApiKeyView> table) {
        this.table = table;
    }

    @EventHandler
    void on(ApiKeyEvent event, @SequenceNumber long version) {
        TenantId tenantId = event.stamp().tenantId();
        ApiKeyId id = event.apiKeyId();
        Instant at = event.stamp().at();
        if (event instanceof ApiKeyIssued issued) {
            ApiKeyView.Key key = new ApiKeyView.Key(issued.digest().fingerprint(), null, null);
            table.save(
                    tenantId,
                    id.value(),
                    new ApiKeyView(id, issued.settings(), key, ApiKeyView.Status.ACTIVE, at, at, version));
            return;
        }
        ApiKeyView view = table.find(tenantId, id.value()).orElseThrow();
        ApiKeySettings settings = event instanceof ApiKeyUpdated updated ? updated.settings() : view.settings();
        ApiKeyView.Key key = event instanceof ApiKeyRotated rotated
                ? new ApiKeyView.Key(
                        rotated.digest().fingerprint(), at, requireNonNullElse(rotated.transitionEndsAt(), at))
                : view.key();
        table.save(
                tenantId,
                id.value(),
                new ApiKeyView(id, settings, key, statusAfter(event, view), view.createdAt(), at, version));
    }

    private static ApiKeyView.Status statusAfter(ApiKeyEvent event, ApiKeyView before) {
        if (event instanceof ApiKeyBlocked) {
            return ApiKeyView.Status.BLOCKED;
        }
        if (event instanceof ApiKeyUnblocked) {
            return ApiKeyView.Status.ACTIVE;
        }
        return event instanceof ApiKeyRevoked ? ApiKeyView.Status.REVOKED : before.status();
    }

    @QueryHandler
    ApiKeyView answer(GetApiKey query) {
        return table.find(query.tenantId(), query.id().value()).orElseThrow(() -> Refusal.notFound("API key"));
    }

    @QueryHandler
    Page<ApiKeyView> answer(ListApiKeys query) {
        String status = query.includeRevoked() ? ViewTable.ANY : ViewTable.NOT_REVOKED;
        return table.page(
                query.page(), "tenant_id = ? and " + status, query.tenantId().value());
    }
}
