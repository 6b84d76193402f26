package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.money.Money;
import java.math.BigDecimal;

/** What a limit counts. Cost is in nano-dollars. */
public enum Metric implements WireName {
    COST,
    REQUESTS,
    TOKENS,
    TOKENS_IN,
    TOKENS_OUT,
    /** Calls that failed. Any call might, so each holds one. */
    ERRORS,
    /** The time that calls take. It has no useful upper bound, so each holds one millisecond. */
    LATENCY_MS;

    /** Takes dollars, or else a count, exactly. Throws with a message that completes a field's name. */
    public long amountOf(BigDecimal number) {
        if (this == COST) {
            return Money.ofUsd(number).nanos();
        }
        if (number.signum() < 0
                || number.compareTo(BigDecimal.valueOf(LimitSettings.MAX_COUNT)) > 0
                || number.stripTrailingZeros().scale() > 0) {
            throw new IllegalArgumentException("must be a whole number from 0 to " + LimitSettings.MAX_COUNT);
        }
        return number.longValueExact();
    }

    /** The reverse of {@link #amountOf}. */
    public BigDecimal numberOf(long amount) {
        return new BigDecimal(
                this == COST
                        ? BigDecimal.valueOf(amount, 9).stripTrailingZeros().toPlainString()
                        : Long.toString(amount));
    }

    public String format(long amount) {
        return this == COST ? new Money(amount).toString() : amount + " " + wireName();
    }
}
