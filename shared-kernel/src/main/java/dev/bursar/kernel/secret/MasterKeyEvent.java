package dev.bursar.kernel.secret;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

/** These belong to the platform, and to no aggregate. */
public sealed interface MasterKeyEvent extends Event {
    @Stored("MasterKeyRotationStarted")
    record MasterKeyRotationStarted(Stamp stamp, int generation, String masterKeyId) implements MasterKeyEvent {}

    @Stored("MasterKeyRotationCompleted")
    record MasterKeyRotationCompleted(Stamp stamp, int generation) implements MasterKeyEvent {}
}
