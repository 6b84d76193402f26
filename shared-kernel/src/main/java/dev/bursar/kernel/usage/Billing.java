package dev.bursar.kernel.usage;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Rates;
import org.jspecify.annotations.Nullable;

/**
 * How a call's cost came about.
 *
 * @param longCacheWriteTokens the part of its cache writes that went to the one-hour cache
 * @param rawUsage the provider's own report, as JSON text
 * @param originalCostNanosUsd for a call that was repriced, what it was first booked at
 */
public record Billing(
        @JsonProperty("cache_write_1h_tokens") long longCacheWriteTokens,
        @Nullable Rates price,
        @Nullable String rawUsage,
        boolean repriced,
        @Nullable Money originalCostNanosUsd) {}
