package dev.bursar.kernel.credential;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.secret.Secret;
import java.util.List;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;
import org.jspecify.annotations.Nullable;

public sealed interface CredentialCommand extends Command {
    sealed interface NewKey {
        /** Whether the provider has just accepted this key. */
        boolean validated();
    }

    record OwnKey(Secret secret, boolean validated) implements NewKey {}

    record MappedKey(List<SecretMapping> mappings, boolean validated) implements NewKey {}

    record CreateCredential(
            Stamp stamp,
            CredentialId id,
            Owner owner,
            String provider,
            Purpose purpose,
            String name,
            CredentialSettings settings,
            NewKey key)
            implements CredentialCommand {}

    /** Changes the settings, rotates the key, or both. */
    record UpdateCredential(
            Stamp stamp,
            @TargetAggregateIdentifier CredentialId id,
            @TargetAggregateVersion long expectedVersion,
            CredentialSettings settings,
            @Nullable NewKey key)
            implements CredentialCommand {}

    record SetRouting(
            Stamp stamp,
            @TargetAggregateIdentifier CredentialId id,
            @TargetAggregateVersion long expectedVersion,
            CredentialRouting routing)
            implements CredentialCommand {}

    record RevokeCredential(
            Stamp stamp,
            @TargetAggregateIdentifier CredentialId id,
            @TargetAggregateVersion long expectedVersion) implements CredentialCommand {}

    /** @param errorKind null if the provider accepted the key */
    record RecordValidation(
            Stamp stamp,
            @TargetAggregateIdentifier CredentialId id,
            int keyVersion,
            KeyCheck.@Nullable ErrorKind errorKind)
            implements CredentialCommand {}

    /** What a call found out about a key. It is ignored if it is no news, or the key has been replaced. */
    record ReportKey(Stamp stamp, @TargetAggregateIdentifier CredentialId id, int keyVersion, Finding finding)
            implements CredentialCommand {
        public enum Finding {
            ACCEPTED,
            REJECTED,
            UNREADABLE
        }
    }

    record NoticeStaleKey(
            Stamp stamp, @TargetAggregateIdentifier CredentialId id, Staleness staleness)
            implements CredentialCommand {}
}
