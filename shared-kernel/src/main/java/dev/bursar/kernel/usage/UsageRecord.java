package dev.bursar.kernel.usage;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Money;
import java.time.Instant;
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
        @JsonUnwrapped UsageDetails details) {}
