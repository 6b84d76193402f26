package dev.bursar.command.apikey;

import static java.util.Objects.requireNonNull;
import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.apikey.ApiKeyCommand.CollectApiKeySecret;
import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.RevokeApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.RotateApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.RotateApiKeyIfDue;
import dev.bursar.kernel.apikey.ApiKeyCommand.SetApiKeyBlocked;
import dev.bursar.kernel.apikey.ApiKeyCommand.UpdateApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.WarnOfApiKeyDeadline;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyBlocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyDeadlineNoticed;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyIssued;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRevoked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeySecretCollected;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUnblocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUpdated;
import dev.bursar.kernel.apikey.ApiKeyEvent.Deadline;
import dev.bursar.kernel.apikey.ApiKeyEvent.RotationMode;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.apikey.RotationPolicy;
import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.SecretRef;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** A key that Bursar issued. It keeps its id, and so its spend, when its secret is rotated. */
public class ApiKey {
    @AggregateIdentifier
    private ApiKeyId id;

    private ApiKeySettings settings = ApiKeySettings.plain("", Scopes.of());
    private String fingerprint = "";
    private int rotations;
    private @Nullable Instant transitionEndsAt;
    private final Map<Deadline, Instant> noticed = new EnumMap<>(Deadline.class);
    private boolean uncollected;
    private boolean blocked;
    private boolean revoked;

    ApiKey() {}

    @CommandHandler
    public ApiKey(IssueApiKey command) {
        apply(new ApiKeyIssued(command.stamp(), command.id(), command.owner(), command.settings(), command.digest()));
    }

    @CommandHandler
    void handle(UpdateApiKey command, SecretWriter vault) {
        requireNotRevoked();
        if (!command.settings().equals(settings)) {
            vault.eraseDropped(
                    command.stamp().tenantId(),
                    settings.alertRecipients(),
                    command.settings().alertRecipients());
            apply(new ApiKeyUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(RotateApiKey command, SecretWriter vault) {
        requireNotRevoked();
        if (!command.transition().isZero() && isInTransitionAt(command.stamp().at())) {
            throw new Refusal(
                    ErrorCode.ROTATION_IN_PROGRESS,
                    "The previous secret works until " + transitionEndsAt + ". Wait, or rotate with immediate.");
        }
        vault.destroy(command.stamp().tenantId(), id.value());
        rotate(command.stamp(), RotationMode.MANUAL, command.digest(), command.transition());
    }

    @CommandHandler
    void handle(RotateApiKeyIfDue command, SecretWriter vault) {
        Instant now = command.stamp().at();
        Instant dueAt = settings.nextRotationAt();
        if (!revoked && dueAt != null && !now.isBefore(dueAt) && !isInTransitionAt(now)) {
            vault.store(new SecretRef(command.stamp().tenantId(), id.value(), rotations + 1), command.secret());
            rotate(
                    command.stamp(),
                    RotationMode.AUTO,
                    KeyDigest.of(command.secret()),
                    requireNonNull(settings.rotationPolicy()).transition());
        }
    }

    @CommandHandler
    void handle(CollectApiKeySecret command, SecretWriter vault) {
        requireNotRevoked();
        if (!uncollected) {
            throw new Refusal(ErrorCode.NOTHING_TO_COLLECT, "The secret has been collected.");
        }
        vault.destroy(command.stamp().tenantId(), id.value());
        apply(new ApiKeySecretCollected(command.stamp(), id));
    }

    @CommandHandler
    void handle(WarnOfApiKeyDeadline command) {
        Instant dueAt = command.deadline() == Deadline.ROTATION ? settings.nextRotationAt() : transitionEndsAt;
        if (!revoked
                && dueAt != null
                && !dueAt.equals(noticed.get(command.deadline()))
                && !command.stamp().at().isBefore(dueAt.minus(RotationPolicy.WARNING))) {
            apply(new ApiKeyDeadlineNoticed(command.stamp(), id, command.deadline(), dueAt));
        }
    }

    @CommandHandler
    void handle(SetApiKeyBlocked command) {
        requireNotRevoked();
        if (command.blocked() != blocked) {
            apply(blocked ? new ApiKeyUnblocked(command.stamp(), id) : new ApiKeyBlocked(command.stamp(), id));
        }
    }

    @CommandHandler
    void handle(RevokeApiKey command, SecretWriter vault) {
        if (!revoked) {
            vault.destroy(command.stamp().tenantId(), id.value());
            vault.eraseDropped(command.stamp().tenantId(), settings.alertRecipients(), List.of());
            apply(new ApiKeyRevoked(command.stamp(), id));
        }
    }

    private void rotate(Stamp stamp, RotationMode mode, KeyDigest digest, Duration transition) {
        RotationPolicy policy = settings.rotationPolicy();
        apply(new ApiKeyRotated(
                stamp,
                id,
                mode,
                digest,
                fingerprint,
                transition.isZero() ? null : stamp.at().plus(transition),
                policy == null ? null : policy.nextAfterRotationAt(stamp.at()),
                mode == RotationMode.AUTO ? rotations + 1 : null));
    }

    private boolean isInTransitionAt(Instant now) {
        return transitionEndsAt != null && now.isBefore(transitionEndsAt);
    }

    private void requireNotRevoked() {
        if (revoked) {
            throw new Refusal(ErrorCode.REVOKED, "The API key was revoked.");
        }
    }

    @EventSourcingHandler
    void on(ApiKeyIssued event) {
        id = event.apiKeyId();
        settings = event.settings();
        fingerprint = event.digest().fingerprint();
    }

    @EventSourcingHandler
    void on(ApiKeyUpdated event) {
        if (!Objects.equals(settings.nextRotationAt(), event.settings().nextRotationAt())) {
            noticed.remove(Deadline.ROTATION);
        }
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(ApiKeyRotated event) {
        rotations++;
        fingerprint = event.digest().fingerprint();
        transitionEndsAt = event.transitionEndsAt();
        settings = settings.withNextRotationAt(event.nextRotationAt());
        uncollected = event.uncollectedVersion() != null;
        noticed.remove(Deadline.TRANSITION_END);
    }

    @EventSourcingHandler
    void on(ApiKeySecretCollected event) {
        uncollected = false;
    }

    @EventSourcingHandler
    void on(ApiKeyDeadlineNoticed event) {
        noticed.put(event.deadline(), event.dueAt());
    }

    @EventSourcingHandler
    void on(ApiKeyBlocked event) {
        blocked = true;
    }

    @EventSourcingHandler
    void on(ApiKeyUnblocked event) {
        blocked = false;
    }

    @EventSourcingHandler
    void on(ApiKeyRevoked event) {
        revoked = true;
    }
}
