package dev.bursar.edge.metering;

import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import io.netty.buffer.ByteBufUtil;
import org.jspecify.annotations.Nullable;

/** Collects what one answer used: the provider's report if one comes, and enough to estimate if not. */
public final class UsageMeter {
    private static final int LONGEST_RAW_USAGE = 4_096;

    private @Nullable TokenUsage reported;
    private @Nullable String rawUsage;
    private boolean reportIsCurrent;
    private long outputBytes;
    private long outputPieces;

    /** Reports are running totals, so the last one counts. */
    public synchronized void report(TokenUsage usage, String raw) {
        reported = usage;
        rawUsage = raw.length() <= LONGEST_RAW_USAGE ? raw : null;
        reportIsCurrent = true;
    }

    /** Call this before {@link #report} for a frame that has both output and usage. */
    public synchronized void addOutput(String text) {
        if (!text.isEmpty()) {
            outputBytes += ByteBufUtil.utf8Bytes(text);
            outputPieces++;
            reportIsCurrent = false;
        }
    }

    /** Whether the provider has done work that it will bill. */
    public synchronized boolean hasUsage() {
        return reported != null || outputPieces > 0;
    }

    /** @param reserved an estimate is never more than this, as the provider was told to stay within it */
    public synchronized Charge charge(@Nullable Pricing pricing, PromptSize prompt, TokenUsage reserved) {
        TokenUsage tokens = reported != null && reportIsCurrent ? reported : estimate(prompt, reserved);
        Rates rates = pricing == null ? null : pricing.ratesFor(tokens);
        return new Charge(tokens, rates, rates == null ? null : rates.costOf(tokens), !reportIsCurrent, rawUsage);
    }

    private TokenUsage estimate(PromptSize prompt, TokenUsage reserved) {
        // Each streamed piece is at least one token.
        long output = Math.min(Math.max(outputPieces, Tokens.guessFromBytes(outputBytes)), reserved.output());
        if (reported == null) {
            return TokenUsage.of(Math.min(prompt.guess(), reserved.input()), output);
        }
        return new TokenUsage(
                reported.input(),
                Math.max(reported.output(), output),
                reported.cacheRead(),
                reported.cacheWrite(),
                reported.cacheWrite1h(),
                reported.reasoning());
    }
}
