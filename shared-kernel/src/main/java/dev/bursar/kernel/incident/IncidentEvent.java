package dev.bursar.kernel.incident;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

/** Something that an auditor should see, although it changed nothing. */
public sealed interface IncidentEvent extends Event {
    /**
     * @param code the wire name of an {@link ErrorCode}
     * @param count how many denials this stands for; the stamp and the detail are the last one's
     */
    @Stored("AccessDenied")
    record AccessDenied(Stamp stamp, String code, String detail, long count) implements IncidentEvent {}

    /** @param subject what did not decrypt */
    @Stored("VaultAlarmRaised")
    record VaultAlarmRaised(Stamp stamp, String subject) implements IncidentEvent {}
}
