package dev.bursar.kernel.money;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * Token counts in one shape for all providers.
 *
 * @param input the whole prompt, cache reads and writes included
 * @param output the whole answer, reasoning included
 * @param cacheWrite tokens written to the short-lived cache, apart from {@code cacheWrite1h}
 */
public record TokenUsage(
        long input,
        long output,
        long cacheRead,
        long cacheWrite,
        @JsonProperty("cache_write_1h") long cacheWrite1h,
        long reasoning) {
    public static final long MAX_TOKENS = 1_000_000_000;
    public static final TokenUsage NONE = of(0, 0);

    /** Whatever a provider reports, no count is negative, absurd, or larger than the count that contains it. */
    public TokenUsage {
        input = within(input, MAX_TOKENS);
        output = within(output, MAX_TOKENS);
        cacheRead = within(cacheRead, input);
        cacheWrite = within(cacheWrite, input - cacheRead);
        cacheWrite1h = within(cacheWrite1h, input - cacheRead - cacheWrite);
        reasoning = within(reasoning, output);
    }

    public static TokenUsage of(long input, long output) {
        return new TokenUsage(input, output, 0, 0, 0, 0);
    }

    public long plainInput() {
        return input - cacheRead - cacheWrite - cacheWrite1h;
    }

    private static long within(long count, long max) {
        return Math.max(0, Math.min(count, max));
    }
}
