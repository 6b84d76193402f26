package dev.bursar.command.reference;

import static java.util.Objects.requireNonNull;
import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.reference.MaskedAuth;
import dev.bursar.kernel.reference.SecretReferenceCommand.CreateSecretReference;
import dev.bursar.kernel.reference.SecretReferenceCommand.DeleteSecretReference;
import dev.bursar.kernel.reference.SecretReferenceCommand.NewAuth;
import dev.bursar.kernel.reference.SecretReferenceCommand.UpdateSecretReference;
import dev.bursar.kernel.reference.SecretReferenceEvent.SecretReferenceCreated;
import dev.bursar.kernel.reference.SecretReferenceEvent.SecretReferenceDeleted;
import dev.bursar.kernel.reference.SecretReferenceEvent.SecretReferenceUpdated;
import dev.bursar.kernel.reference.SecretReferenceId;
import dev.bursar.kernel.reference.SecretReferenceSettings;
import dev.bursar.kernel.secret.SecretRef;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** Says where a secret is in a tenant's own manager. How to sign in there is itself a secret, and is in the vault. */
public class SecretReference {
    @AggregateIdentifier
    private SecretReferenceId id;

    private @Nullable SecretReferenceSettings settings;
    private @Nullable MaskedAuth auth;

    SecretReference() {}

    @CommandHandler
    public SecretReference(CreateSecretReference command, SecretWriter vault) {
        apply(new SecretReferenceCreated(
                command.stamp(),
                command.id(),
                command.slug(),
                command.settings(),
                store(command.stamp(), command.id(), 1, command.auth(), vault)));
    }

    @CommandHandler
    void handle(UpdateSecretReference command, SecretWriter vault) {
        MaskedAuth current = requireNonNull(auth);
        NewAuth next = command.auth();
        if (next != null || !command.settings().equals(settings)) {
            apply(new SecretReferenceUpdated(
                    command.stamp(),
                    id,
                    command.settings(),
                    next == null ? current : store(command.stamp(), id, current.version() + 1, next, vault)));
        }
    }

    @CommandHandler
    void handle(DeleteSecretReference command, SecretWriter vault) {
        vault.destroy(command.stamp().tenantId(), id.value());
        apply(new SecretReferenceDeleted(command.stamp(), id));
    }

    private static MaskedAuth store(Stamp stamp, SecretReferenceId id, int version, NewAuth auth, SecretWriter vault) {
        vault.store(
                new SecretRef(stamp.tenantId(), id.value(), version),
                auth.config().toSecret());
        return new MaskedAuth(auth.method(), version, auth.config().masked());
    }

    @EventSourcingHandler
    void on(SecretReferenceCreated event) {
        id = event.secretReferenceId();
        settings = event.settings();
        auth = event.auth();
    }

    @EventSourcingHandler
    void on(SecretReferenceUpdated event) {
        settings = event.settings();
        auth = event.auth();
    }

    @EventSourcingHandler
    void on(SecretReferenceDeleted event) {
        markDeleted();
    }
}
