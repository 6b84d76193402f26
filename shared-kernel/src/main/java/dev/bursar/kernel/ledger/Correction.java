package dev.bursar.kernel.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Rates;
import org.jspecify.annotations.Nullable;

/**
 * A new cost for one call.
 *
 * @param previousNanosUsd null if the call had no price
 */
public record Correction(RequestId requestId, @Nullable Money previousNanosUsd, Money costNanosUsd, Rates price) {
    public long change() {
        return costNanosUsd.nanos()
                - requireNonNullElse(previousNanosUsd, Money.ZERO).nanos();
    }
}
