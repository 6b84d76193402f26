package dev.bursar.kernel.trace;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.json.WireName;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * @param truncated whether it has more calls, logs or feedback than are shown. The cost is still that of all its calls
 * @param spans those with no parent in the trace, oldest first
 */
public record Trace(
        String traceId,
        Instant startedAt,
        long durationMs,
        long calls,
        BigInteger costNanosUsd,
        boolean truncated,
        List<Span> spans,
        List<Given> feedback) {
    public enum Kind implements WireName {
        CALL,
        ATTEMPT,
        LOG
    }

    public record Given(Instant at, @JsonUnwrapped TraceEvent.Feedback feedback) {}

    /** @param totalCostNanosUsd with that of all spans below it */
    public record Span(@JsonUnwrapped Step step, BigInteger totalCostNanosUsd, List<Span> children) {}

    /** @param requestId the call's, or the log's id */
    public record Step(
            String spanId,
            @Nullable String parentSpanId,
            String name,
            Kind kind,
            String requestId,
            Instant startedAt,
            long durationMs,
            @Nullable String provider,
            @Nullable String model,
            @Nullable Integer httpStatus,
            @Nullable String errorCode,
            long costNanosUsd,
            Labels metadata) {}
}
