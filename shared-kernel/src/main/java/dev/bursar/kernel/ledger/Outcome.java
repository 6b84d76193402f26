package dev.bursar.kernel.ledger;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a call ended.
 *
 * @param httpStatus the status that the client got, or 499 if it left first
 * @param errorCode the wire name of an {@link ErrorCode}, as text so that old events outlive a retired code
 * @param adjustments each change that Bursar made to the request; null if there was none
 */
public record Outcome(
        CallStatus status,
        int httpStatus,
        @Nullable String errorCode,
        long latencyMs,
        @Nullable String providerRequestId,
        @Nullable List<String> adjustments) {}
