package dev.bursar.kernel.limit;

/** A limit with what was used and what is held in its current window. */
public record LimitStanding(LimitView limit, Window window, long used, long held) {
    public long remaining() {
        return Math.max(0, Math.max(0, limit.settings().cap() - used) - held);
    }
}
