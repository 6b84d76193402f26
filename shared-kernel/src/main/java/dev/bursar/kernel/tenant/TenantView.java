package dev.bursar.kernel.tenant;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Standing;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * @param allowServerIdentity whether its secret references may sign in as the server itself
 * @param jwtSince when it began to accept its present issuer and audiences
 */
public record TenantView(
        TenantId id,
        String name,
        String plan,
        Standing standing,
        boolean allowServerIdentity,
        TenantSettings settings,
        @Nullable JwtSettings jwt,
        @Nullable Instant jwtSince,
        Instant createdAt,
        Instant updatedAt,
        @Nullable Instant deletedAt,
        long version)
        implements View {
    public static final String DEFAULT_PLAN = "unlimited";

    public TenantView {
        // A stored view may lack them.
        settings = requireNonNullElse(settings, TenantSettings.DEFAULTS);
        standing = requireNonNullElse(standing, Standing.OWN_KEYS);
    }
}
