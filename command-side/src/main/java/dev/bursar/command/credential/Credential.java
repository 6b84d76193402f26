package dev.bursar.command.credential;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.credential.CredentialCommand.CreateCredential;
import dev.bursar.kernel.credential.CredentialCommand.NewKey;
import dev.bursar.kernel.credential.CredentialCommand.RevokeCredential;
import dev.bursar.kernel.credential.CredentialCommand.UpdateCredential;
import dev.bursar.kernel.credential.CredentialEvent.CredentialCreated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialRevoked;
import dev.bursar.kernel.credential.CredentialEvent.CredentialUpdated;
import dev.bursar.kernel.credential.CredentialEvent.KeyRotated;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.SecretRef;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;

/** A provider key over its whole life. The key itself is in the vault; events know its version and fingerprint. */
public class Credential {
    private static final int FIRST_KEY_VERSION = 1;

    @AggregateIdentifier
    private CredentialId id;

    private CredentialSettings settings = CredentialSettings.DEFAULTS;
    private int keyVersion;
    private boolean revoked;

    Credential() {}

    @CommandHandler
    public Credential(CreateCredential command, SecretWriter vault) {
        NewKey key = command.key();
        vault.store(SecretRef.of(command.stamp().tenantId(), command.id(), FIRST_KEY_VERSION), key.secret());
        apply(new CredentialCreated(
                command.stamp(),
                command.id(),
                command.provider(),
                command.purpose(),
                command.name(),
                command.settings(),
                FIRST_KEY_VERSION,
                key.secret().fingerprint(),
                key.validated()));
    }

    @CommandHandler
    void handle(UpdateCredential command, SecretWriter vault) {
        if (revoked) {
            throw new Refusal(ErrorCode.REVOKED, "The credential was revoked. Save the key as a new credential.");
        }
        NewKey key = command.key();
        // Otherwise the right to edit a credential would be the right to have its key sent anywhere.
        if (key == null && !settings.hasSameOriginAs(command.settings())) {
            throw Refusal.invalid("api_key", "is required when base_url moves to another host");
        }
        if (!settings.equals(command.settings())) {
            apply(new CredentialUpdated(command.stamp(), id, command.settings()));
        }
        if (key != null) {
            vault.store(SecretRef.of(command.stamp().tenantId(), id, keyVersion + 1), key.secret());
            apply(new KeyRotated(
                    command.stamp(), id, keyVersion + 1, key.secret().fingerprint(), key.validated()));
        }
    }

    @CommandHandler
    void handle(RevokeCredential command, SecretWriter vault) {
        if (!revoked) {
            vault.destroy(command.stamp().tenantId(), id.value());
            apply(new CredentialRevoked(command.stamp(), id));
        }
    }

    @EventSourcingHandler
    void on(CredentialCreated event) {
        id = event.credentialId();
        settings = event.settings();
        keyVersion = event.keyVersion();
    }

    @EventSourcingHandler
    void on(CredentialUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(KeyRotated event) {
        keyVersion = event.keyVersion();
    }

    @EventSourcingHandler
    void on(CredentialRevoked event) {
        revoked = true;
    }
}
