package dev.bursar.query.tenant;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.plan.Standing;
import dev.bursar.kernel.tenant.TenantEvent;
import dev.bursar.kernel.tenant.TenantEvent.JwtSettingsChanged;
import dev.bursar.kernel.tenant.TenantEvent.TenantCreated;
import dev.bursar.kernel.tenant.TenantEvent.TenantDeleted;
import dev.bursar.kernel.tenant.TenantEvent.TenantSettingsChanged;
import dev.bursar.kernel.tenant.TenantEvent.TenantStandingChanged;
import dev.bursar.kernel.tenant.TenantEvent.TenantUpdated;
import dev.bursar.kernel.tenant.TenantSettings;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How a tenant's view follows from its events. */
final class TenantFold {
    private TenantFold() {}

    static TenantView next(@Nullable TenantView previous, TenantEvent event, long version) {
        Instant at = event.stamp().at();
        if (event instanceof TenantCreated created) {
            return new TenantView(
                    event.stamp().tenantId(),
                    created.name(),
                    created.plan(),
                    Standing.beginning(created.mode()),
                    false,
                    TenantSettings.DEFAULTS,
                    null,
                    null,
                    at,
                    at,
                    null,
                    version);
        }
        TenantView view = requireNonNull(previous);
        JwtSettings jwt = event instanceof JwtSettingsChanged changed
                ? changed.settings()
                : event instanceof TenantDeleted ? null : view.jwt();
        return new TenantView(
                view.id(),
                event instanceof TenantUpdated updated ? updated.name() : view.name(),
                event instanceof TenantStandingChanged changed ? changed.plan() : view.plan(),
                event instanceof TenantStandingChanged changed ? changed.standing() : view.standing(),
                event instanceof TenantUpdated updated ? updated.allowServerIdentity() : view.allowServerIdentity(),
                event instanceof TenantSettingsChanged changed ? changed.settings() : view.settings(),
                jwt,
                keepsItsClaim(view.jwt(), jwt) ? view.jwtSince() : at,
                view.createdAt(),
                at,
                event instanceof TenantDeleted ? at : view.deletedAt(),
                version);
    }

    /** Taking on another issuer or audience puts a tenant behind those who accept it already. */
    private static boolean keepsItsClaim(@Nullable JwtSettings before, @Nullable JwtSettings after) {
        if (before == null || after == null) {
            return after == null;
        }
        List<String> audiences = before.audiences();
        return Objects.equals(before.issuer(), after.issuer())
                && (audiences == null
                        ? after.audiences() == null
                        : after.audiences() != null && audiences.containsAll(after.audiences()));
    }
}
