package dev.bursar.kernel.tenant;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.Standing;
import org.jspecify.annotations.Nullable;

public sealed interface TenantEvent extends Event {
    @Stored("TenantCreated")
    record TenantCreated(Stamp stamp, String name, String plan, Mode mode) implements TenantEvent {
        public TenantCreated {
            mode = requireNonNullElse(mode, Mode.BYOK);
        }
    }

    /** A change of mode, plan, subscription or overrides, or a new trial. */
    @Stored("TenantStandingChanged")
    record TenantStandingChanged(Stamp stamp, String plan, Standing standing) implements TenantEvent {}

    @Stored("TenantUpdated")
    record TenantUpdated(Stamp stamp, String name, boolean allowServerIdentity) implements TenantEvent {}

    @Stored("TenantSettingsChanged")
    record TenantSettingsChanged(Stamp stamp, TenantSettings settings) implements TenantEvent {}

    /** @param settings null if the tenant no longer accepts tokens */
    @Stored("JwtSettingsChanged")
    record JwtSettingsChanged(Stamp stamp, @Nullable JwtSettings settings) implements TenantEvent {}

    @Stored("TenantDeleted")
    record TenantDeleted(Stamp stamp) implements TenantEvent {}
}
