package dev.bursar.command.notification;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.notification.Notifications.Notification;
import dev.bursar.kernel.notification.WebhookId;
import dev.bursar.kernel.notification.WebhookQuery.GetWebhook;
import dev.bursar.kernel.notification.WebhookTarget;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.web.Web;
import java.time.Clock;
import java.util.Optional;

record WebhookSender(Queries queries, SecretReader vault, Web web, Clock clock) implements Sender {
    private static final int GONE = 410;

    @Override
    public Optional<Failure> send(Notification notification, String recipient) {
        WebhookId id = new WebhookId(recipient);
        if (queries.find(new GetWebhook(notification.tenantId(), id))
                .filter(webhook -> webhook.settings().enabled())
                .isEmpty()) {
            return Optional.of(new Failure("The webhook was deleted or disabled.", true));
        }
        WebhookTarget target = WebhookTarget.from(vault.open(WebhookTarget.refOf(notification.tenantId(), id)));
        String body = Json.API.writeValueAsString(notification);
        int status =
                web.send(target.post(notification.id(), clock.instant(), body)).status();
        return status / 100 == 2
                ? Optional.empty()
                : Optional.of(new Failure("The webhook answered with status " + status + ".", status == GONE));
    }
}
