package dev.bursar.kernel.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.tenant.TenantView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * @param trialEnabled whether a new tenant starts with a trial, and not with only its own keys
 * @param caps for what neither a tenant's overrides nor its plan set
 * @param allowedByokProviders null for all
 */
public record PlatformDefaults(
        boolean trialEnabled,
        String defaultPlan,
        @JsonUnwrapped Caps caps,
        @Nullable List<String> allowedByokProviders) {
    public static final PlatformDefaults INITIAL = new PlatformDefaults(
            false,
            TenantView.DEFAULT_PLAN,
            new Caps(200_000L, 200L, Caps.UNLIMITED, Caps.UNLIMITED, 50_000L, 20L),
            null);
}
