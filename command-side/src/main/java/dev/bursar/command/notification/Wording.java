package dev.bursar.command.notification;

import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyDeadlineNoticed;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.audit.Checkpoint;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Staleness;
import dev.bursar.kernel.incident.IncidentEvent.AccessDenied;
import dev.bursar.kernel.incident.IncidentEvent.VaultAlarmRaised;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.notification.NotificationType;
import dev.bursar.kernel.notification.Notifications.Notification;
import java.time.Instant;

/** What each notification says. Titles are fixed, so that nothing that a tenant wrote gets into a header. */
final class Wording {
    private Wording() {}

    static Notification rejected(Stamp stamp, CredentialView credential) {
        return of(
                stamp,
                NotificationType.CREDENTIAL_REJECTED,
                credential.id(),
                "A provider has rejected your key",
                "The provider has rejected the key of " + describe(credential)
                        + ". Save a working key, or validate this one once it works again.");
    }

    static Notification stale(Stamp stamp, CredentialView credential, Staleness staleness) {
        return switch (staleness) {
            case DUE_FOR_ROTATION ->
                of(
                        stamp,
                        NotificationType.CREDENTIAL_STALE,
                        credential.id(),
                        "A provider key is due for rotation",
                        "The key of " + describe(credential)
                                + " was saved 60 days ago. Save a new key, or the same one again.");
            case EXPIRED ->
                of(
                        stamp,
                        NotificationType.CREDENTIAL_EXPIRED,
                        credential.id(),
                        "A provider key has expired",
                        "The key of " + describe(credential)
                                + " was saved 90 days ago, and calls no longer use it. Save a new key, or the same one again.");
        };
    }

    static Notification alarm(VaultAlarmRaised alarm) {
        return of(
                alarm.stamp(),
                NotificationType.TAMPERING_SUSPECTED,
                alarm.stamp().tenantId(),
                "A stored secret does not decrypt",
                alarm.subject()
                        + " does not decrypt, so its row in the database was altered or moved. Tell the operator.");
    }

    static Notification ambiguousToken(AccessDenied denial) {
        return of(
                denial.stamp(),
                NotificationType.AMBIGUOUS_TOKEN,
                denial.stamp().tenantId(),
                "A token fits several tenants",
                denial.detail() + " Each needs an audience of its own in its JWT settings.");
    }

    static Notification rotated(ApiKeyRotated event, ApiKeyView key) {
        return of(
                event.stamp(),
                NotificationType.API_KEY_ROTATED,
                key.id(),
                "An API key was rotated: collect its new secret",
                describe(key) + " was rotated on schedule. Its old secret works until " + event.transitionEndsAt()
                        + ". Collect the new one, once, with POST /v1/api-keys/" + key.id() + "/collect.");
    }

    static Notification deadline(ApiKeyDeadlineNoticed event, ApiKeyView key) {
        return switch (event.deadline()) {
            case ROTATION ->
                of(
                        event.stamp(),
                        NotificationType.API_KEY_ROTATION_UPCOMING,
                        key.id(),
                        "An API key is about to be rotated",
                        describe(key) + " will be rotated at " + event.dueAt() + ".");
            case TRANSITION_END ->
                of(
                        event.stamp(),
                        NotificationType.API_KEY_TRANSITION_ENDING,
                        key.id(),
                        "An API key's old secret is about to stop working",
                        describe(key) + " accepts its old secret only until " + event.dueAt() + ".");
        };
    }

    static Notification threshold(ThresholdCrossed event, LimitView limit) {
        Metric metric = event.metric();
        String level = limit.settings().alerts().inPercent() ? event.level() + "%" : metric.format(event.level());
        String group =
                event.counter().group() == null ? "" : " for " + event.counter().group();
        Instant resetsAt = event.counter().until();
        return of(
                event.stamp(),
                NotificationType.LIMIT_THRESHOLD,
                limit.id(),
                "A limit has reached an alert level",
                "The " + limit.kind().noun() + " \"" + limit.settings().name() + "\" (" + limit.id() + ") has reached "
                        + level + group + ": " + metric.format(event.used()) + " used of " + metric.format(event.cap())
                        + "." + (resetsAt == null ? "" : " It resets at " + resetsAt + "."));
    }

    static Notification checkpoint(Checkpoint checkpoint) {
        return of(
                Stamp.system(checkpoint.tenantId(), Instant.parse(checkpoint.signedAt())),
                NotificationType.AUDIT_CHECKPOINT,
                checkpoint.tenantId(),
                "A signed checkpoint of the audit chain",
                checkpoint.line());
    }

    static Notification test(Stamp stamp) {
        return of(
                stamp, NotificationType.TEST, stamp.tenantId(), "A test from Bursar", "Notifications reach you here.");
    }

    private static String describe(CredentialView credential) {
        return "the " + credential.provider() + " credential \"" + credential.name() + "\" (" + credential.id() + ")";
    }

    private static String describe(ApiKeyView key) {
        return "The API key \"" + key.settings().name() + "\" (" + key.id() + ")";
    }

    private static Notification of(Stamp stamp, NotificationType type, Object subjectId, String title, String text) {
        return new Notification(Ids.next("ntf"), type, stamp.tenantId(), subjectId.toString(), title, text, stamp.at());
    }
}
