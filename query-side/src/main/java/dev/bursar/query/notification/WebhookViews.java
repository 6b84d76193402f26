package dev.bursar.query.notification;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.notification.WebhookEvent.WebhookCreated;
import dev.bursar.kernel.notification.WebhookEvent.WebhookDeleted;
import dev.bursar.kernel.notification.WebhookEvent.WebhookUpdated;
import dev.bursar.kernel.notification.WebhookQuery.GetWebhook;
import dev.bursar.kernel.notification.WebhookQuery.ListWebhooks;
import dev.bursar.kernel.notification.WebhookView;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import java.time.Instant;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

public record WebhookViews(ViewTable<WebhookView> table) {
    @EventHandler
    void on(WebhookCreated event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        table.save(
                event.stamp().tenantId(),
                event.webhookId().value(),
                new WebhookView(event.webhookId(), event.origin(), event.settings(), at, at, version));
    }

    @EventHandler
    void on(WebhookUpdated event, @SequenceNumber long version) {
        table.change(
                event,
                event.webhookId(),
                view -> new WebhookView(
                        view.id(),
                        view.origin(),
                        event.settings(),
                        view.createdAt(),
                        event.stamp().at(),
                        version));
    }

    @EventHandler
    void on(WebhookDeleted event) {
        table.delete(event.webhookId().value());
    }

    @QueryHandler
    WebhookView answer(GetWebhook query) {
        return table.find(query.tenantId(), query.id().value()).orElseThrow(() -> Refusal.notFound("webhook"));
    }

    @QueryHandler
    Page<WebhookView> answer(ListWebhooks query) {
        return table.page(query.page(), Condition.of(query.tenantId()));
    }
}
