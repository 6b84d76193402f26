package dev.bursar.kernel.ledger;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import org.jspecify.annotations.Nullable;

/**
 * What a call used and cost.
 *
 * @param costNanosUsd null if the model has no price, which is not the same as free
 * @param estimated whether Bursar counted the tokens itself because the provider's count never came
 * @param serviceTier the tier at which the provider says that it served the call
 * @param rawUsage the provider's own usage report, as JSON text
 * @param billedPercent what the provider bills of its usual price, unless that is 100: more with a surcharge, and 0 if it waives it
 * @param costSource null if the cost is the tokens at the price
 */
public record Charge(
        TokenUsage tokens,
        @Nullable Rates price,
        @Nullable Money costNanosUsd,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean estimated,
        @Nullable String serviceTier,
        @Nullable String rawUsage,
        @Nullable Integer billedPercent,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable CostSource costSource) {
    public static final Charge NONE = new Charge(TokenUsage.NONE, null, Money.ZERO, false, null, null, null);

    public Charge(
            TokenUsage tokens,
            @Nullable Rates price,
            @Nullable Money costNanosUsd,
            boolean estimated,
            @Nullable String serviceTier,
            @Nullable String rawUsage,
            @Nullable Integer billedPercent) {
        this(tokens, price, costNanosUsd, estimated, serviceTier, rawUsage, billedPercent, null);
    }

    /** With an earlier attempt of the same call. */
    public Charge after(Charge earlier) {
        return new Charge(
                tokens.plus(earlier.tokens),
                price == null ? earlier.price : price,
                costNanosUsd == null || earlier.costNanosUsd == null
                        ? null
                        : new Money(costNanosUsd.nanos() + earlier.costNanosUsd.nanos()),
                estimated || earlier.estimated,
                serviceTier,
                joinReports(earlier.rawUsage, rawUsage),
                billedPercent,
                costSource == null ? earlier.costSource : costSource);
    }

    /** Several attempts' usage reports are shown as one JSON array. */
    public static @Nullable String joinReports(@Nullable String earlier, @Nullable String later) {
        if (earlier == null || later == null) {
            return earlier == null ? later : earlier;
        }
        return "[" + elementsOf(earlier) + "," + elementsOf(later) + "]";
    }

    private static String elementsOf(String json) {
        return json.startsWith("[") ? json.substring(1, json.length() - 1) : json;
    }

    public Charge asEstimate() {
        return new Charge(tokens, price, costNanosUsd, true, serviceTier, rawUsage, billedPercent, costSource);
    }

    /** Without the price and the provider's report, which would double the size of each hold. */
    public Charge inBrief() {
        return new Charge(tokens, null, costNanosUsd, estimated, serviceTier, null, billedPercent, costSource);
    }

    public Amounts amounts() {
        return new Amounts(tokens, requireNonNullElse(costNanosUsd, Money.ZERO));
    }
}
