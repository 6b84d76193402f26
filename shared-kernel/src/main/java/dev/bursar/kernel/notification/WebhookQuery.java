package dev.bursar.kernel.notification;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;

public interface WebhookQuery {
    record GetWebhook(TenantId tenantId, WebhookId id) implements Query<WebhookView> {}

    record ListWebhooks(TenantId tenantId, PageRequest page) implements Query<Page<WebhookView>> {}
}
