package dev.bursar.command.apikey;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.RevokeApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.RotateApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.SetApiKeyBlocked;
import dev.bursar.kernel.apikey.ApiKeyCommand.UpdateApiKey;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyBlocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyIssued;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRevoked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUnblocked;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyUpdated;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Instant;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** A key that Bursar issued. It keeps its id, and so its spend, when its secret is rotated. */
public class ApiKey {
    @AggregateIdentifier
    private ApiKeyId id;

    private @Nullable ApiKeySettings settings;
    private @Nullable Instant transitionEndsAt;
    private boolean blocked;
    private boolean revoked;

    ApiKey() {}

    @CommandHandler
    public ApiKey(IssueApiKey command) {
        apply(new ApiKeyIssued(command.stamp(), command.id(), command.settings(), command.digest()));
    }

    @CommandHandler
    void handle(UpdateApiKey command) {
        requireNotRevoked();
        if (!command.settings().equals(settings)) {
            apply(new ApiKeyUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(RotateApiKey command) {
        requireNotRevoked();
        Instant now = command.stamp().at();
        boolean immediate = command.transition().isZero();
        if (!immediate && transitionEndsAt != null && now.isBefore(transitionEndsAt)) {
            throw new Refusal(
                    ErrorCode.ROTATION_IN_PROGRESS,
                    "The previous secret works until " + transitionEndsAt + ". Wait, or rotate with immediate.");
        }
        apply(new ApiKeyRotated(
                command.stamp(), id, command.digest(), immediate ? null : now.plus(command.transition())));
    }

    @CommandHandler
    void handle(SetApiKeyBlocked command) {
        requireNotRevoked();
        if (command.blocked() != blocked) {
            apply(blocked ? new ApiKeyUnblocked(command.stamp(), id) : new ApiKeyBlocked(command.stamp(), id));
        }
    }

    @CommandHandler
    void handle(RevokeApiKey command) {
        if (!revoked) {
            apply(new ApiKeyRevoked(command.stamp(), id));
        }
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
    }

    @EventSourcingHandler
    void on(ApiKeyUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(ApiKeyRotated event) {
        transitionEndsAt = event.transitionEndsAt();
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
