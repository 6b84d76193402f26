package dev.bursar.command.notification;

import dev.bursar.kernel.apikey.ApiKeyEvent;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyDeadlineNoticed;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyEvent.RotationMode;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.credential.CredentialEvent;
import dev.bursar.kernel.credential.CredentialEvent.CredentialMarkedInvalid;
import dev.bursar.kernel.credential.CredentialEvent.StaleKeyNoticed;
import dev.bursar.kernel.credential.CredentialQuery.GetCredential;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.incident.IncidentEvent.AccessDenied;
import dev.bursar.kernel.incident.IncidentEvent.VaultAlarmRaised;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.notification.Notifications.Notification;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import org.axonframework.eventhandling.EventHandler;

/** Fills the outbox, in the transaction of the event. It is no projection: a rebuild does not run it. */
public record Notifier(Outbox outbox, Queries queries) {
    /** A key that comes and goes is reported once a day. */
    @EventHandler
    public void on(CredentialMarkedInvalid event) {
        CredentialView credential = credentialOf(event);
        outbox.add(
                Wording.rejected(event.stamp(), credential),
                event.keyVersion() + "/" + dayOf(event),
                ownerOf(credential));
    }

    @EventHandler
    public void on(StaleKeyNoticed event) {
        CredentialView credential = credentialOf(event);
        outbox.add(
                Wording.stale(event.stamp(), credential, event.staleness()),
                Integer.toString(event.keyVersion()),
                ownerOf(credential));
    }

    @EventHandler
    public void on(VaultAlarmRaised event) {
        outbox.add(Wording.alarm(event), event.subject() + "/" + dayOf(event), Recipients.Also.NOBODY);
    }

    /** The same tenants' conflict is reported once a day. */
    @EventHandler
    public void on(AccessDenied event) {
        if (event.code().equals(ErrorCode.AMBIGUOUS_TOKEN.wireName())) {
            outbox.add(Wording.ambiguousToken(event), event.detail() + "/" + dayOf(event), Recipients.Also.NOBODY);
        }
    }

    @EventHandler
    public void on(ApiKeyRotated event) {
        if (event.rotationMode() == RotationMode.AUTO) {
            add(event, key -> Wording.rotated(event, key), event.stamp().at());
        }
    }

    /** After an outage the deadline may have passed, and a warning would only confuse. */
    @EventHandler
    public void on(ApiKeyDeadlineNoticed event) {
        if (event.dueAt().isAfter(event.stamp().at())) {
            add(event, key -> Wording.deadline(event, key), event.dueAt());
        }
    }

    private void add(ApiKeyEvent event, Function<ApiKeyView, Notification> wording, Instant occasion) {
        ApiKeyView key = queries.ask(new GetApiKey(event.stamp().tenantId(), event.apiKeyId()));
        outbox.add(
                wording.apply(key),
                occasion.toString(),
                new Recipients.Also(key.owner().memberId(), key.settings().alertRecipients()));
    }

    private CredentialView credentialOf(CredentialEvent event) {
        return queries.ask(new GetCredential(event.stamp().tenantId(), event.credentialId()));
    }

    private static Recipients.Also ownerOf(CredentialView credential) {
        return new Recipients.Also(credential.owner().memberId(), List.of());
    }

    private static LocalDate dayOf(Event event) {
        return LocalDate.ofInstant(event.stamp().at(), ZoneOffset.UTC);
    }
}
