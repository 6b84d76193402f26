package dev.bursar.kernel.usage;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One call in the books.
 *
 * @param at when its hold was made, which decides the window that it counts in
 * @param costNanosUsd null if the model had no price
 */
public record UsageRecord(
        RequestId requestId,
        Instant at,
        @JsonUnwrapped Call call,
        @JsonUnwrapped Destination destination,
        CallStatus status,
        @Nullable Integer httpStatus,
        @Nullable String errorCode,
        @Nullable Long latencyMs,
        @Nullable String providerRequestId,
        @JsonUnwrapped TokenCounts tokens,
        @Nullable Money costNanosUsd,
        boolean unpriced,
        boolean estimated,
        boolean overrun,
        @JsonUnwrapped UsageDetails details,
        @JsonUnwrapped Billing billing) {
    public TokenUsage usage() {
        return new TokenUsage(
                tokens.inputTokens(),
                tokens.outputTokens(),
                tokens.cacheReadTokens(),
                tokens.cacheWriteTokens() - billing.longCacheWriteTokens(),
                billing.longCacheWriteTokens(),
                tokens.reasoningTokens(),
                details.extras());
    }

    /** The rates that this call would have had. Empty if it used nothing, if the prices do not cover what it used, or if its cost did not come from its model's prices. */
    public Optional<Rates> ratesIn(Pricing pricing) {
        return Optional.of(pricing.ratesFor(usage(), details.serviceTier(), details.billedPercent()))
                .filter(rates -> hasUsage() && details.costSource() == null && rates.cover(usage()));
    }

    /** With what only the call's event has. */
    public UsageRecord with(Charge charge) {
        return new UsageRecord(
                requestId,
                at,
                call,
                destination,
                status,
                httpStatus,
                errorCode,
                latencyMs,
                providerRequestId,
                tokens,
                costNanosUsd,
                unpriced,
                estimated,
                overrun,
                details,
                new Billing(
                        billing.longCacheWriteTokens(),
                        billing.repriced() ? billing.price() : charge.price(),
                        charge.rawUsage(),
                        billing.repriced(),
                        billing.originalCostNanosUsd()));
    }

    /** With what an earlier attempt of the same call was charged. */
    public UsageRecord after(UsageRecord earlier) {
        TokenUsage total = usage().plus(earlier.usage());
        boolean anyUnpriced = unpriced || earlier.unpriced;
        Money cost = sum(costNanosUsd, earlier.costNanosUsd);
        boolean repriced = billing.repriced() || earlier.billing.repriced();
        return new UsageRecord(
                requestId,
                at,
                call,
                destination,
                status,
                httpStatus,
                errorCode,
                latencyMs,
                providerRequestId,
                TokenCounts.of(total),
                anyUnpriced && cost.equals(Money.ZERO) ? null : cost,
                anyUnpriced,
                estimated || earlier.estimated,
                overrun || earlier.overrun,
                new UsageDetails(
                        total.extras(),
                        details.serviceTier(),
                        details.billedPercent(),
                        details.costSource() == null ? earlier.details.costSource() : details.costSource(),
                        details.adjustments(),
                        details.trail()),
                new Billing(
                        total.cacheWrite1h(),
                        billing.price() == null ? earlier.billing.price() : billing.price(),
                        Charge.joinReports(earlier.billing.rawUsage(), billing.rawUsage()),
                        repriced,
                        repriced ? sum(firstCost(), earlier.firstCost()) : null));
    }

    private @Nullable Money firstCost() {
        return billing.repriced() ? billing.originalCostNanosUsd() : costNanosUsd;
    }

    private static Money sum(@Nullable Money one, @Nullable Money other) {
        return new Money((one == null ? 0 : one.nanos()) + (other == null ? 0 : other.nanos()));
    }

    public boolean hasUsage() {
        return !usage().equals(TokenUsage.NONE);
    }
}
