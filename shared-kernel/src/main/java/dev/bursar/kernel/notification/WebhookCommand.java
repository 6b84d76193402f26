package dev.bursar.kernel.notification;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

public sealed interface WebhookCommand extends Command {
    record CreateWebhook(Stamp stamp, WebhookId id, WebhookSettings settings, WebhookTarget target)
            implements WebhookCommand {}

    record UpdateWebhook(
            Stamp stamp,
            @TargetAggregateIdentifier WebhookId id,
            @TargetAggregateVersion long expectedVersion,
            WebhookSettings settings)
            implements WebhookCommand {}

    record DeleteWebhook(
            Stamp stamp,
            @TargetAggregateIdentifier WebhookId id,
            @TargetAggregateVersion long expectedVersion) implements WebhookCommand {}
}
