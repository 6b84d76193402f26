package dev.bursar.kernel.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.limit.Alerts;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.limit.Timing;
import dev.bursar.kernel.limit.Window;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A limit that applies to a call.
 *
 * @param group which of the limit's counters the call belongs to; null if it has only one
 * @param since when the limit was made; nothing rolls over from before that
 */
public record LimitRule(
        LimitId limitId,
        @Nullable String group,
        Period period,
        Timing timing,
        Instant since,
        Metric metric,
        long cap,
        Alerts alerts) {
    public static LimitRule plain(LimitId limitId, @Nullable String group, Period period, Metric metric, long cap) {
        return new LimitRule(limitId, group, period, Timing.ALWAYS, Instant.EPOCH, metric, cap, Alerts.NONE);
    }

    public CounterKey counterAt(Instant time) {
        return counterOf(timing.windowAt(period, time));
    }

    /** The ledger and the reports both work a limit's state out with this, so what is shown is what is enforced. */
    public Headroom headroomAt(Instant time, Function<CounterKey, Tally> counters) {
        Window window = timing.windowAt(period, time);
        long carried = 0;
        if (rollsInto(window)) {
            Tally before = counters.apply(counterAt(window.from().minusMillis(1)));
            carried = Math.max(0, Math.min(cap, Math.max(0, cap + before.credit() - before.used()) - before.held()));
        }
        return new Headroom(this, window, counters.apply(counterOf(window)), carried, 0);
    }

    CounterKey counterOf(Window window) {
        return new CounterKey(limitId, group, window.from(), window.until());
    }

    /** Only from a window in which the limit stood, on its present calendar. */
    private boolean rollsInto(Window window) {
        Window bridge = timing.bridge();
        return timing.rollover()
                && window.from().isAfter(since)
                && window.from().isAfter(requireNonNullElse(timing.startAt(), since))
                && (bridge == null || window.from().isAfter(requireNonNullElse(bridge.until(), Instant.MAX)));
    }
}
