package dev.bursar.kernel.reference;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface SecretReferenceEvent extends Event {
    SecretReferenceId secretReferenceId();

    @Stored("SecretReferenceCreated")
    record SecretReferenceCreated(
            Stamp stamp,
            SecretReferenceId secretReferenceId,
            String slug,
            SecretReferenceSettings settings,
            MaskedAuth auth)
            implements SecretReferenceEvent {}

    @Stored("SecretReferenceUpdated")
    record SecretReferenceUpdated(
            Stamp stamp, SecretReferenceId secretReferenceId, SecretReferenceSettings settings, MaskedAuth auth)
            implements SecretReferenceEvent {}

    @Stored("SecretReferenceDeleted")
    record SecretReferenceDeleted(Stamp stamp, SecretReferenceId secretReferenceId) implements SecretReferenceEvent {}
}
