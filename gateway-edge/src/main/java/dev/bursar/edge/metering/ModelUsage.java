package dev.bursar.edge.metering;

import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.TokenUsage;
import org.jspecify.annotations.Nullable;

/**
 * What one of several models used in a call.
 *
 * @param pricing null if that model has no price
 * @param serviceTier the tier that it was asked to run at
 */
public record ModelUsage(
        TokenUsage tokens,
        @Nullable Pricing pricing,
        @Nullable String serviceTier) {}
