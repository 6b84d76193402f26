package dev.bursar.kernel.money;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.json.Json;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntSupplier;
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
        Rates rates = Rates.of(Map.of(
                Unit.INPUT,
                usd("3"),
                Unit.OUTPUT,
                usd("15"),
                Unit.CACHE_WRITE,
                usd("3.75"),
                Unit.CACHE_WRITE_1H,
                usd("6"))::get);

        assertThat(rates.costOf(new TokenUsage(10_010, 100, 0, 10_000, 0, 0, null)))
                .isEqualTo(usd("0.03903"));
        assertThat(rates.costOf(new TokenUsage(10_010, 100, 0, 0, 10_000, 0, null)))
                .isEqualTo(usd("0.06153"));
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
        Rates dearest = Rates.of(unit ->
                usd(Long.toString(unit.isToken() || unit == Unit.CHARACTER ? Rates.MAX_USD : Rates.MAX_ITEM_USD)));
        long most = Long.MAX_VALUE;

        assertThat(dearest.plusPercent(10)
                        .costOf(TokenUsage.of(most, most).with(Extras.ofItems(most, most, most, most)))
                        .nanos())
                .isEqualTo(3_374_800_000_000_000_000L);
    }

    @Test
    void moneyIsWrittenInDollarsWithoutNoise() {
        assertThat(Stream.of("0", "0.1", "0.01503", "1200")
                        .map(text -> usd(text).toString()))
                .containsExactly("$0.00", "$0.10", "$0.01503", "$1200.00");
    }

    @Property(seed = "1", tries = 500)
    void noUsageWithinTheReservedTokensCostsMoreThanTheBound(@ForAll Random random) {
        Pricing priority = new Pricing(rates(random), List.of(), null);
        Pricing pricing = new Pricing(
                rates(random),
                List.of(new Pricing.Tier(random.nextInt(1_000), rates(random))),
                List.of(new Pricing.ServiceTier("priority", priority)));
        IntSupplier any = () -> random.nextInt(-10, 300);
        Extras items = Extras.ofItems(any.getAsInt(), any.getAsInt(), any.getAsInt(), any.getAsInt());
        TokenUsage reserved =
                TokenUsage.of(random.nextInt(1_000), random.nextInt(1_000)).with(items);
        TokenUsage used = new TokenUsage(
                random.nextLong(reserved.input() + 1),
                random.nextLong(reserved.output() + 1),
                any.getAsInt(),
                any.getAsInt(),
                any.getAsInt(),
                0,
                Extras.ofTokens(any.getAsInt(), any.getAsInt(), any.getAsInt(), any.getAsInt(), any.getAsInt())
                        .withItemsOf(items));

        assertThat(pricing.ratesFor(used, random.nextBoolean() ? "priority" : "default")
                        .costOf(used)
                        .nanos())
                .isBetween(0L, pricing.upperBound(reserved).nanos());
        assertThat(Stream.of(Unit.values())
                        .filter(Unit::isToken)
                        .mapToLong(used::millionthsOf)
                        .sum())
                .as("each token once")
                .isEqualTo(used.input() + used.output());
        assertThat(Json.STORAGE.readValue(Json.STORAGE.writeValueAsString(pricing), Pricing.class))
                .isEqualTo(pricing);
        assertThat(Json.STORAGE.readValue(Json.STORAGE.writeValueAsString(used), TokenUsage.class))
                .isEqualTo(used);
    }

    private static Rates rates(Random random) {
        return Rates.of(unit -> random.nextBoolean() ? new Money(random.nextLong(20_000_000_000L)) : null);
    }
}
