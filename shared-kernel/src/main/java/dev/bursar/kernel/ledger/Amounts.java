package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.TokenUsage;

/** One call, measured in every way that a limit can count it. */
public record Amounts(TokenUsage tokens, Money costNanosUsd) {
    /** What a call that is yet to be made holds. */
    public long of(Metric metric) {
        return switch (metric) {
            case COST -> costNanosUsd.nanos();
            case REQUESTS, ERRORS, LATENCY_MS -> 1;
            case TOKENS -> tokens.input() + tokens.output();
            case TOKENS_IN -> tokens.input();
            case TOKENS_OUT -> tokens.output();
        };
    }
}
