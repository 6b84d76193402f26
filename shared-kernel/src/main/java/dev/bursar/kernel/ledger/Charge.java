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

    /** With an earlier try of the same call, at the same target. */
    public Charge after(Charge earlier) {
        return new Charge(
                tokens.plus(earlier.tokens),
                price == null ? earlier.price : price,
                costNanosUsd == null || earlier.costNanosUsd == null
                        ? null
                        : new Money(costNanosUsd.nanos() + earlier.costNanosUsd.nanos()),
                estimated || earlier.estimated,
                serviceTier,
                rawUsage == null
                        ? earlier.rawUsage
                        : earlier.rawUsage == null ? rawUsage : "[" + earlier.rawUsage + "," + rawUsage + "]",
                billedPercent,
                costSource == null ? earlier.costSource : costSource);
    }

    public Amounts amounts() {
        return new Amounts(tokens, requireNonNullElse(costNanosUsd, Money.ZERO));
    }
}
