package dev.bursar.command.credential;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.credential.CredentialCommand.CreateCredential;
import dev.bursar.kernel.credential.CredentialCommand.MappedKey;
import dev.bursar.kernel.credential.CredentialCommand.NewKey;
import dev.bursar.kernel.credential.CredentialCommand.NoticeStaleKey;
import dev.bursar.kernel.credential.CredentialCommand.OwnKey;
import dev.bursar.kernel.credential.CredentialCommand.RecordValidation;
import dev.bursar.kernel.credential.CredentialCommand.ReportKey;
import dev.bursar.kernel.credential.CredentialCommand.RevokeCredential;
import dev.bursar.kernel.credential.CredentialCommand.SetRouting;
import dev.bursar.kernel.credential.CredentialCommand.UpdateCredential;
import dev.bursar.kernel.credential.CredentialEvent.CredentialCreated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialMarkedInvalid;
import dev.bursar.kernel.credential.CredentialEvent.CredentialRevoked;
import dev.bursar.kernel.credential.CredentialEvent.CredentialTamperingSuspected;
import dev.bursar.kernel.credential.CredentialEvent.CredentialUpdated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialValidated;
import dev.bursar.kernel.credential.CredentialEvent.FailoverChainChanged;
import dev.bursar.kernel.credential.CredentialEvent.KeyRotated;
import dev.bursar.kernel.credential.CredentialEvent.KeySet;
import dev.bursar.kernel.credential.CredentialEvent.RoleCostLimitsChanged;
import dev.bursar.kernel.credential.CredentialEvent.RoleModelsChanged;
import dev.bursar.kernel.credential.CredentialEvent.RoutingChanged;
import dev.bursar.kernel.credential.CredentialEvent.StaleKeyNoticed;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialRouting;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.credential.Staleness;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** A provider key over its whole life. The key itself is in the vault or a secret manager; events know its version and fingerprint. */
public class Credential {
    private static final int FIRST_KEY_VERSION = 1;

    @AggregateIdentifier
    private CredentialId id;

    private CredentialSettings settings = CredentialSettings.DEFAULTS;
    private CredentialRouting routing = CredentialRouting.NONE;
    private int keyVersion;
    private Instant keySetAt = Instant.EPOCH;
    private final Set<Staleness> noticed = EnumSet.noneOf(Staleness.class);
    private ReportKey.Finding standing = ReportKey.Finding.ACCEPTED;
    private boolean revoked;

    Credential() {}

    @CommandHandler
    public Credential(CreateCredential command, SecretWriter vault) {
        NewKey key = command.key();
        String fingerprint =
                store(SecretRef.of(command.stamp().tenantId(), command.id(), FIRST_KEY_VERSION), key, vault);
        apply(new CredentialCreated(
                command.stamp(),
                command.id(),
                command.owner(),
                command.provider(),
                command.purpose(),
                command.name(),
                command.settings(),
                FIRST_KEY_VERSION,
                fingerprint,
                key.validated(),
                mappingsOf(key)));
    }

    @CommandHandler
    void handle(UpdateCredential command, SecretWriter vault) {
        requireNotRevoked();
        NewKey key = command.key();
        // Otherwise the right to edit a credential would be the right to have its key sent anywhere.
        if (key == null && !settings.hasSameDestinationAs(command.settings())) {
            throw Refusal.invalid(
                    "api_key", "is required, or secret_mappings, when base_url, region or project changes");
        }
        if (!settings.equals(command.settings())) {
            apply(new CredentialUpdated(command.stamp(), id, command.settings()));
        }
        if (key != null) {
            String fingerprint = store(SecretRef.of(command.stamp().tenantId(), id, keyVersion + 1), key, vault);
            apply(new KeyRotated(command.stamp(), id, keyVersion + 1, fingerprint, key.validated(), mappingsOf(key)));
        }
    }

    @CommandHandler
    void handle(SetRouting command) {
        requireNotRevoked();
        CredentialRouting wanted = command.routing();
        if (!wanted.failoverChain().equals(routing.failoverChain())) {
            apply(new FailoverChainChanged(command.stamp(), id, wanted.failoverChain()));
        }
        if (!wanted.roleModels().equals(routing.roleModels())) {
            apply(new RoleModelsChanged(command.stamp(), id, wanted.roleModels()));
        }
        if (!wanted.roleCostLimits().equals(routing.roleCostLimits())) {
            apply(new RoleCostLimitsChanged(command.stamp(), id, wanted.roleCostLimits()));
        }
    }

    @CommandHandler
    void handle(RecordValidation command) {
        if (isCurrent(command.keyVersion())) {
            apply(new CredentialValidated(command.stamp(), id, keyVersion, command.errorKind()));
            if (command.errorKind() == KeyCheck.ErrorKind.UNAUTHORIZED) {
                handle(new ReportKey(command.stamp(), id, keyVersion, ReportKey.Finding.REJECTED));
            }
        }
    }

    @CommandHandler
    void handle(ReportKey command) {
        if (isCurrent(command.keyVersion()) && command.finding() != standing) {
            apply(
                    switch (command.finding()) {
                        case ACCEPTED -> new CredentialValidated(command.stamp(), id, keyVersion, null);
                        case REJECTED -> new CredentialMarkedInvalid(command.stamp(), id, keyVersion);
                        case UNREADABLE -> new CredentialTamperingSuspected(command.stamp(), id, keyVersion);
                    });
        }
    }

    @CommandHandler
    void handle(NoticeStaleKey command) {
        if (!revoked
                && !noticed.contains(command.staleness())
                && !command.stamp().at().isBefore(command.staleness().reachedBy(keySetAt))) {
            apply(new StaleKeyNoticed(command.stamp(), id, keyVersion, command.staleness()));
        }
    }

    @CommandHandler
    void handle(RevokeCredential command, SecretWriter vault) {
        if (!revoked) {
            vault.destroy(command.stamp().tenantId(), id.value());
            apply(new CredentialRevoked(command.stamp(), id));
        }
    }

    private void requireNotRevoked() {
        if (revoked) {
            throw new Refusal(ErrorCode.REVOKED, "The credential was revoked. Save the key as a new credential.");
        }
    }

    private boolean isCurrent(int version) {
        return !revoked && version == keyVersion;
    }

    /** Returns the fingerprint. */
    private static String store(SecretRef ref, NewKey key, SecretWriter vault) {
        if (key instanceof OwnKey own) {
            vault.store(ref, own.secret());
            return own.secret().fingerprint();
        }
        vault.destroy(ref.tenantId(), ref.ownerId());
        return Secret.NO_FINGERPRINT;
    }

    private static @Nullable List<SecretMapping> mappingsOf(NewKey key) {
        return key instanceof MappedKey mapped ? mapped.mappings() : null;
    }

    @EventSourcingHandler
    void on(KeySet event) {
        id = event.credentialId();
        settings = event instanceof CredentialCreated created ? created.settings() : settings;
        keyVersion = event.keyVersion();
        keySetAt = event.stamp().at();
        noticed.clear();
        standing = ReportKey.Finding.ACCEPTED;
    }

    @EventSourcingHandler
    void on(CredentialUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(RoutingChanged event) {
        routing = routing.after(event);
    }

    @EventSourcingHandler
    void on(CredentialValidated event) {
        standing = event.errorKind() == null ? ReportKey.Finding.ACCEPTED : standing;
    }

    @EventSourcingHandler
    void on(CredentialMarkedInvalid event) {
        standing = ReportKey.Finding.REJECTED;
    }

    @EventSourcingHandler
    void on(CredentialTamperingSuspected event) {
        standing = ReportKey.Finding.UNREADABLE;
    }

    @EventSourcingHandler
    void on(StaleKeyNoticed event) {
        noticed.add(event.staleness());
    }

    @EventSourcingHandler
    void on(CredentialRevoked event) {
        revoked = true;
    }
}
