package dev.bursar.kernel.money;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Prices per million tokens. A cache price that is not set is the input price. */
public record Rates(
        Money inputNanosUsd,
        Money outputNanosUsd,
        @Nullable Money cacheReadNanosUsd,
        @Nullable Money cacheWriteNanosUsd,
        @JsonProperty("cache_write_1h_nanos_usd") @Nullable Money cacheWrite1hNanosUsd) {
    /** With {@link TokenUsage#MAX_TOKENS}, this keeps the cost of any call within a {@code long}. */
    public static final long MAX_USD = 1_000_000;

    private static final BigInteger MILLION = BigInteger.valueOf(1_000_000);

    public static Rates of(Money input, Money output) {
        return new Rates(input, output, null, null, null);
    }

    /** The exact cost, rounded up once to a whole nano-dollar. */
    public Money costOf(TokenUsage usage) {
        return perMillion(times(usage.plainInput(), inputNanosUsd)
                .add(times(usage.cacheRead(), cacheRead()))
                .add(times(usage.cacheWrite(), cacheWrite()))
                .add(times(usage.cacheWrite1h(), cacheWrite1h()))
                .add(times(usage.output(), outputNanosUsd)));
    }

    /** The cost if the provider bills every prompt token in the dearest way that it can. */
    Money worstCostOf(TokenUsage usage) {
        long dearestInput = Math.max(
                Math.max(inputNanosUsd.nanos(), cacheRead().nanos()),
                Math.max(cacheWrite().nanos(), cacheWrite1h().nanos()));
        return perMillion(times(usage.input(), new Money(dearestInput)).add(times(usage.output(), outputNanosUsd)));
    }

    private Money cacheRead() {
        return requireNonNullElse(cacheReadNanosUsd, inputNanosUsd);
    }

    private Money cacheWrite() {
        return requireNonNullElse(cacheWriteNanosUsd, inputNanosUsd);
    }

    private Money cacheWrite1h() {
        return requireNonNullElse(cacheWrite1hNanosUsd, cacheWrite());
    }

    private static BigInteger times(long tokens, Money price) {
        return BigInteger.valueOf(tokens).multiply(BigInteger.valueOf(price.nanos()));
    }

    private static Money perMillion(BigInteger total) {
        return new Money(
                total.add(MILLION).subtract(BigInteger.ONE).divide(MILLION).longValueExact());
    }
}
