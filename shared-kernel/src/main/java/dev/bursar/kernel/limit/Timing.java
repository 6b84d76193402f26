package dev.bursar.kernel.limit;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * When a limit applies, and where its windows fall.
 *
 * @param rollover whether what a window leaves of its cap is added to the next one
 * @param bridge the window that was open when the period or zone last changed. It keeps its start, and so its spend
 */
public record Timing(
        ZoneId timezone,
        @Nullable Instant startAt,
        @Nullable Instant endAt,
        boolean rollover,
        @Nullable Window bridge) {
    public static final Timing ALWAYS = new Timing(ZoneId.of("UTC"), null, null, false, null);

    public boolean covers(Instant time) {
        return (startAt == null || !time.isBefore(startAt)) && (endAt == null || time.isBefore(endAt));
    }

    public Window windowAt(Period period, Instant time) {
        return bridge != null && time.isBefore(requireNonNullElse(bridge.until(), Instant.MAX))
                ? bridge
                : period.windowAt(time, timezone);
    }
}
