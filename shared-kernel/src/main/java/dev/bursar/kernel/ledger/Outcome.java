package dev.bursar.kernel.ledger;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.bursar.kernel.limit.Metric;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a call ended.
 *
 * @param httpStatus the status that the client got, or 499 if it left first
 * @param errorCode the wire name of an {@link ErrorCode}, as text so that old events outlive a retired code
 * @param adjustments each change that Bursar made to the request; null if there was none
 * @param callerCaused whether the failure came from what the caller chose, such as its deadline, and so says nothing about the provider
 */
public record Outcome(
        CallStatus status,
        int httpStatus,
        @Nullable String errorCode,
        long latencyMs,
        @Nullable String providerRequestId,
        @Nullable List<String> adjustments,
        @Nullable Trail trail,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean callerCaused) {
    public static Outcome plain(CallStatus status, int httpStatus, @Nullable String errorCode, long latencyMs) {
        return new Outcome(status, httpStatus, errorCode, latencyMs, null, null, null, false);
    }

    /** What a call that ended so has used. One with no charge counts only as an error and as time. */
    public long usedOf(Metric metric, @Nullable Charge charge) {
        return switch (metric) {
            case ERRORS -> status == CallStatus.FAILED ? 1 : 0;
            case LATENCY_MS -> latencyMs;
            default -> charge == null ? 0 : charge.amounts().of(metric);
        };
    }
}
