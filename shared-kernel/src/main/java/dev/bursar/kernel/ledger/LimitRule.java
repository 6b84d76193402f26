package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.limit.Window;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A limit that applies to a call.
 *
 * @param group which of the limit's counters the call belongs to; null if it has only one
 */
public record LimitRule(LimitId limitId, @Nullable String group, Period period, Metric metric, long cap) {
    public CounterKey counterAt(Instant time) {
        Window window = period.windowAt(time);
        return new CounterKey(limitId, group, window.from(), window.until());
    }
}
