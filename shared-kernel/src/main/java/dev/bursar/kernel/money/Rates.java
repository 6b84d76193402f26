package dev.bursar.kernel.money;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A price for each {@link Unit} that has one. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Rates(
        @Nullable Money inputNanosUsd,
        @Nullable Money outputNanosUsd,
        @Nullable Money cacheReadNanosUsd,
        @Nullable Money cacheWriteNanosUsd,
        @JsonProperty("cache_write_1h_nanos_usd") @Nullable Money cacheWrite1hNanosUsd,
        @Nullable Money audioInputNanosUsd,
        @Nullable Money audioOutputNanosUsd,
        @Nullable Money audioCacheReadNanosUsd,
        @Nullable Money imageInputNanosUsd,
        @Nullable Money imageOutputNanosUsd,
        @Nullable Money charactersNanosUsd,
        @Nullable Money perImageNanosUsd,
        @Nullable Money perSecondNanosUsd,
        @Nullable Money perWebSearchNanosUsd) {
    /** With the bounds on usage, these keep the cost of any call within a {@code long}. */
    public static final long MAX_USD = 1_000_000;

    public static final long MAX_ITEM_USD = 1_000;

    private static final List<Unit> UNITS = List.of(Unit.values());
    private static final BigInteger MILLION = BigInteger.valueOf(1_000_000);

    public interface Prices {
        @Nullable
        Money of(Unit unit);
    }

    public static Rates of(Prices prices) {
        return new Rates(
                prices.of(Unit.INPUT),
                prices.of(Unit.OUTPUT),
                prices.of(Unit.CACHE_READ),
                prices.of(Unit.CACHE_WRITE),
                prices.of(Unit.CACHE_WRITE_1H),
                prices.of(Unit.AUDIO_INPUT),
                prices.of(Unit.AUDIO_OUTPUT),
                prices.of(Unit.AUDIO_CACHE_READ),
                prices.of(Unit.IMAGE_INPUT),
                prices.of(Unit.IMAGE_OUTPUT),
                prices.of(Unit.CHARACTER),
                prices.of(Unit.IMAGE),
                prices.of(Unit.SECOND),
                prices.of(Unit.WEB_SEARCH));
    }

    public static Rates of(Money input, Money output) {
        return of(Map.of(Unit.INPUT, input, Unit.OUTPUT, output)::get);
    }

    /** The unit's own price, with no fallback. */
    public @Nullable Money given(Unit unit) {
        return switch (unit) {
            case INPUT -> inputNanosUsd;
            case OUTPUT -> outputNanosUsd;
            case CACHE_READ -> cacheReadNanosUsd;
            case CACHE_WRITE -> cacheWriteNanosUsd;
            case CACHE_WRITE_1H -> cacheWrite1hNanosUsd;
            case AUDIO_INPUT -> audioInputNanosUsd;
            case AUDIO_OUTPUT -> audioOutputNanosUsd;
            case AUDIO_CACHE_READ -> audioCacheReadNanosUsd;
            case IMAGE_INPUT -> imageInputNanosUsd;
            case IMAGE_OUTPUT -> imageOutputNanosUsd;
            case CHARACTER -> charactersNanosUsd;
            case IMAGE -> perImageNanosUsd;
            case SECOND -> perSecondNanosUsd;
            case WEB_SEARCH -> perWebSearchNanosUsd;
        };
    }

    /** Whether a call of this shape has a price: by its images, seconds or characters, or else by all its tokens. */
    public boolean cover(TokenUsage usage) {
        for (Unit unit : List.of(Unit.CHARACTER, Unit.IMAGE, Unit.SECOND)) {
            if (usage.millionthsOf(unit) > 0 && given(unit) != null) {
                return true;
            }
        }
        return inputNanosUsd != null && (usage.output() == 0 || outputNanosUsd != null);
    }

    public boolean priceNothing() {
        return UNITS.stream().allMatch(unit -> given(unit) == null);
    }

    /** With the unit's price replaced, or removed if it is null. */
    public Rates with(Unit changed, @Nullable Money price) {
        return of(unit -> unit == changed ? price : given(unit));
    }

    public boolean chargeForTokens() {
        return dearest(Unit.INPUT) > 0 || dearest(Unit.OUTPUT) > 0;
    }

    /** Token prices with a surcharge, rounded up. */
    public Rates plusPercent(int percent) {
        return of(unit -> {
            Money price = given(unit);
            return price == null || !unit.isToken() ? price : new Money((price.nanos() * (100 + percent) + 99) / 100);
        });
    }

    /** The exact cost, rounded up once to a whole nano-dollar. */
    public Money costOf(TokenUsage usage) {
        return total(unit -> times(usage.millionthsOf(unit), nanosFor(unit)));
    }

    /** The cost if the provider bills every token in the dearest way that it can. */
    Money worstCostOf(TokenUsage usage) {
        return total(unit -> switch (unit) {
            case INPUT -> times(usage.input(), dearest(unit));
            case OUTPUT -> times(usage.output(), dearest(unit));
            default -> unit.isToken() ? BigInteger.ZERO : times(usage.millionthsOf(unit), nanosFor(unit));
        });
    }

    private long nanosFor(Unit unit) {
        Money price = given(unit);
        Unit fallback = unit.fallback();
        if (price != null) {
            return price.nanos();
        }
        return fallback == null ? 0 : nanosFor(fallback);
    }

    private long dearest(Unit kind) {
        long dearest = 0;
        for (Unit unit : UNITS) {
            dearest = unit.isKindOf(kind) ? Math.max(dearest, nanosFor(unit)) : dearest;
        }
        return dearest;
    }

    private static BigInteger times(long count, long nanos) {
        return count == 0 ? BigInteger.ZERO : BigInteger.valueOf(count).multiply(BigInteger.valueOf(nanos));
    }

    private static Money total(Function<Unit, BigInteger> millionths) {
        BigInteger sum = MILLION.subtract(BigInteger.ONE);
        for (Unit unit : UNITS) {
            sum = sum.add(millionths.apply(unit));
        }
        return new Money(sum.divide(MILLION).longValueExact());
    }
}
