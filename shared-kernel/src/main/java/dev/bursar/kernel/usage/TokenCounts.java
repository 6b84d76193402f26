package dev.bursar.kernel.usage;

import dev.bursar.kernel.money.TokenUsage;

/** Tokens as reports show them. Input includes the cache counts, and output includes reasoning. */
public record TokenCounts(
        long inputTokens, long outputTokens, long cacheReadTokens, long cacheWriteTokens, long reasoningTokens) {
    public static TokenCounts of(TokenUsage usage) {
        return new TokenCounts(
                usage.input(), usage.output(), usage.cacheRead(), usage.cacheWrites(), usage.reasoning());
    }
}
