package dev.bursar.kernel.usage;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

/** These belong to the tenant that the role can read, or to the platform if it reads all. */
public sealed interface ReportingRoleEvent extends Event {
    @Stored("ReportingRoleCreated")
    record ReportingRoleCreated(Stamp stamp, String name) implements ReportingRoleEvent {}

    @Stored("ReportingRoleDropped")
    record ReportingRoleDropped(Stamp stamp, String name) implements ReportingRoleEvent {}
}
