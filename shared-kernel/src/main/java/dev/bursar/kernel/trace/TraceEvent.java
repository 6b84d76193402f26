package dev.bursar.kernel.trace;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an application adds to a trace, besides its calls. It changes no books. */
public sealed interface TraceEvent extends Event {
    Owner owner();

    /**
     * Work that did not pass through Bursar.
     *
     * @param id also names its captured content
     */
    record Log(
            String id,
            TraceContext trace,
            @Nullable String provider,
            @Nullable String model,
            @Nullable Integer status,
            long durationMs,
            Labels metadata) {}

    /** @param value from -10 to 10 */
    record Feedback(String id, String traceId, int value, BigDecimal weight, Labels metadata) {}

    @Stored("LogsInserted")
    record LogsInserted(Stamp stamp, Owner owner, List<Log> logs) implements TraceEvent {}

    @Stored("FeedbackGiven")
    record FeedbackGiven(Stamp stamp, Owner owner, Feedback feedback) implements TraceEvent {}
}
