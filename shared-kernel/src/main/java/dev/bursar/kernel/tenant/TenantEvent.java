package dev.bursar.kernel.tenant;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface TenantEvent extends Event {
    @Stored("TenantCreated")
    record TenantCreated(Stamp stamp, String name, String plan) implements TenantEvent {}
}
