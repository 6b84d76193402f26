package dev.bursar.kernel.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * @param allowedByokProviders null leaves it to the platform's defaults
 * @param entitlements null for all, those of later versions included
 * @param active whether it can be given to a tenant; those who have it keep it
 */
public record PlanSettings(
        String displayName,
        @JsonUnwrapped Caps caps,
        @Nullable List<String> allowedByokProviders,
        @Nullable List<Entitlement> entitlements,
        boolean active) {}
