package dev.bursar.kernel.trace;

import org.jspecify.annotations.Nullable;

/** A call's place in its client's trace. */
public record TraceContext(
        String traceId,
        @Nullable String spanId,
        @Nullable String parentSpanId,
        @Nullable String spanName) {}
