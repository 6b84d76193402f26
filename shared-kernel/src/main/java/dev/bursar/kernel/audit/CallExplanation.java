package dev.bursar.kernel.audit;

import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.usage.UsageRecord;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Why one call went where it did, and what it did to each limit. Names are as they were at the time.
 *
 * @param credential null for the demo provider and for the operator's keys
 */
public record CallExplanation(
        UsageRecord call, @Nullable Named apiKey, @Nullable Named credential, List<LimitEffect> limits) {
    public record Named(String id, String name, String keyFingerprint) {}

    /**
     * @param name null for a plan's, a token's or a model's limit
     * @param usedBefore the counter just before this call was booked; null if the event does not say
     */
    public record LimitEffect(
            LimitId limitId,
            @Nullable String name,
            Metric metric,
            @Nullable String group,
            Instant windowStart,
            long cap,
            long reserved,
            long charged,
            @Nullable Long usedBefore,
            @Nullable Long usedAfter) {}
}
