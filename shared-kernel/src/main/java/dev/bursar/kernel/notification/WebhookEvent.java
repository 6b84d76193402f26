package dev.bursar.kernel.notification;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface WebhookEvent extends Event {
    WebhookId webhookId();

    @Stored("WebhookCreated")
    record WebhookCreated(Stamp stamp, WebhookId webhookId, String origin, WebhookSettings settings)
            implements WebhookEvent {}

    @Stored("WebhookUpdated")
    record WebhookUpdated(Stamp stamp, WebhookId webhookId, WebhookSettings settings) implements WebhookEvent {}

    @Stored("WebhookDeleted")
    record WebhookDeleted(Stamp stamp, WebhookId webhookId) implements WebhookEvent {}
}
