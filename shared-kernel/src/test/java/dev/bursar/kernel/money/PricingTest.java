package dev.bursar.kernel.money;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PricingTest {
    private static Money usd(String text) {
        return Money.ofUsd(new BigDecimal(text));
    }

    @Test
    void cacheWritesAreChargedOnce() {
        Rates rates = new Rates(usd("3"), usd("15"), usd("0.30"), usd("3.75"), usd("6"));

        assertThat(rates.costOf(new TokenUsage(10_010, 100, 0, 10_000, 0, 0))).isEqualTo(usd("0.03903"));
        assertThat(rates.costOf(new TokenUsage(10_010, 100, 0, 0, 10_000, 0))).isEqualTo(usd("0.06153"));
    }

    @Test
    void aFractionOfANanoDollarIsRoundedUpOncePerCall() {
        assertThat(Rates.of(usd("0.0004"), usd("0.0004"))
                        .costOf(TokenUsage.of(1, 1))
                        .nanos())
                .isOne();
    }

    @Test
    void theDearestCallThereCanBeFitsInALong() {
        Money dearest = usd(Long.toString(Rates.MAX_USD));

        assertThat(Rates.of(dearest, dearest)
                        .costOf(TokenUsage.of(Long.MAX_VALUE, Long.MAX_VALUE))
                        .nanos())
                .isEqualTo(2_000_000_000_000_000_000L);
    }

    @Test
    void moneyIsWrittenInDollarsWithoutNoise() {
        assertThat(Stream.of("0", "0.1", "0.01503", "1200")
                        .map(text -> usd(text).toString()))
                .containsExactly("$0.00", "$0.10", "$0.01503", "$1200.00");
    }

    @Property(seed = "1", tries = 500)
    void noUsageWithinTheReservedTokensCostsMoreThanTheBound(@ForAll Random random) {
        Pricing pricing = new Pricing(rates(random), List.of(new Pricing.Tier(random.nextInt(1_000), rates(random))));
        TokenUsage reserved = TokenUsage.of(random.nextInt(1_000), random.nextInt(1_000));
        TokenUsage used = new TokenUsage(
                random.nextLong(reserved.input() + 1),
                random.nextLong(reserved.output() + 1),
                random.nextInt(-10, 500),
                random.nextInt(-10, 500),
                random.nextInt(-10, 500),
                0);

        assertThat(pricing.ratesFor(used).costOf(used).nanos())
                .isBetween(0L, pricing.upperBound(reserved).nanos());
    }

    private static Rates rates(Random random) {
        Supplier<Money> price = () -> new Money(random.nextLong(20_000_000_000L));
        Supplier<Money> optional = () -> random.nextBoolean() ? price.get() : null;
        return new Rates(price.get(), price.get(), optional.get(), optional.get(), optional.get());
    }
}
