package dev.bursar.command.notification;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.notification.WebhookCommand.CreateWebhook;
import dev.bursar.kernel.notification.WebhookCommand.DeleteWebhook;
import dev.bursar.kernel.notification.WebhookCommand.UpdateWebhook;
import dev.bursar.kernel.notification.WebhookEvent.WebhookCreated;
import dev.bursar.kernel.notification.WebhookEvent.WebhookDeleted;
import dev.bursar.kernel.notification.WebhookEvent.WebhookUpdated;
import dev.bursar.kernel.notification.WebhookId;
import dev.bursar.kernel.notification.WebhookSettings;
import dev.bursar.kernel.notification.WebhookTarget;
import dev.bursar.kernel.web.WebUrls;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

public class Webhook {
    @AggregateIdentifier
    private WebhookId id;

    private @Nullable WebhookSettings settings;

    Webhook() {}

    @CommandHandler
    public Webhook(CreateWebhook command, SecretWriter vault) {
        vault.store(
                WebhookTarget.refOf(command.stamp().tenantId(), command.id()),
                command.target().toSecret());
        apply(new WebhookCreated(
                command.stamp(),
                command.id(),
                WebUrls.originOf(command.target().url().reveal()),
                command.settings()));
    }

    @CommandHandler
    void handle(UpdateWebhook command) {
        if (!command.settings().equals(settings)) {
            apply(new WebhookUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteWebhook command, SecretWriter vault) {
        vault.destroy(command.stamp().tenantId(), id.value());
        apply(new WebhookDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(WebhookCreated event) {
        id = event.webhookId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(WebhookUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(WebhookDeleted event) {
        markDeleted();
    }
}
