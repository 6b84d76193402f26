package dev.bursar.kernel.limit;

import java.util.List;

/**
 * The levels of use at which a tenant is told, each time that use rises past one.
 *
 * @param levels ascending; percentages of the cap, or else amounts
 */
public record Alerts(List<Long> levels, boolean inPercent) {
    public static final Alerts NONE = new Alerts(List.of(), true);

    public boolean isReached(long level, long used, long cap) {
        // In two parts, so that a large cap cannot overflow.
        return used >= (inPercent ? cap / 100 * level + (cap % 100 * level + 99) / 100 : level);
    }
}
