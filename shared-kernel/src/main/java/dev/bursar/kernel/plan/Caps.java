package dev.bursar.kernel.plan;

import org.jspecify.annotations.Nullable;

/** Caps on calls with the operator's keys. -1 is unlimited, 0 is off, and null leaves it to the level above. */
public record Caps(
        @Nullable Long tokensLimit,
        @Nullable Long callsLimit,
        @Nullable Long weeklyCallsLimit,
        @Nullable Long hourlyCallsLimit,
        @Nullable Long trialTokensLimit,
        @Nullable Long trialCallsLimit) {
    public static final long UNLIMITED = -1;
    public static final Caps UNSET = new Caps(null, null, null, null, null, null);
}
