package dev.bursar.kernel.money;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigDecimal;

/** An amount in nano-dollars. */
public record Money(@JsonValue long nanos) {
    public static final Money ZERO = new Money(0);
    private static final int NANO_DIGITS = 9;
    private static final BigDecimal MAX_USD = BigDecimal.valueOf(1_000_000_000);

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Money {}

    /** Takes a decimal exactly, or throws with the reason. Nothing is rounded. */
    public static Money ofUsd(BigDecimal usd) {
        if (usd.signum() < 0 || usd.compareTo(MAX_USD) > 0) {
            throw new IllegalArgumentException("must be between 0 and " + MAX_USD + " dollars");
        }
        BigDecimal shortest = usd.stripTrailingZeros();
        if (shortest.scale() > NANO_DIGITS) {
            throw new IllegalArgumentException("must have at most " + NANO_DIGITS + " decimal places");
        }
        return new Money(shortest.movePointRight(NANO_DIGITS).longValueExact());
    }

    @Override
    public String toString() {
        BigDecimal usd = BigDecimal.valueOf(nanos, NANO_DIGITS).stripTrailingZeros();
        return "$" + usd.setScale(Math.max(2, usd.scale())).toPlainString();
    }
}
