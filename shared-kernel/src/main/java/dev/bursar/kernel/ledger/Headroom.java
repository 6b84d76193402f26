package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.Window;

/**
 * @param carried what the window before has left to this one
 * @param heldByKey what the asking key's other calls hold; 0 unless that could matter to its {@link Share}
 */
public record Headroom(LimitRule rule, Window window, Tally tally, long carried, long heldByKey) {
    public Headroom with(Tally another) {
        return new Headroom(rule, window, another, carried, heldByKey);
    }

    public Headroom withHeldByKey(long held) {
        return new Headroom(rule, window, tally, carried, held);
    }

    public long cap() {
        return rule.cap() + carried + tally.credit();
    }

    public long remaining() {
        return Math.max(0, Math.max(0, cap() - tally.used()) - tally.held());
    }

    /** A call that needs nothing of a limit, such as a free model of a budget, fits even when that is overspent. */
    public boolean fits(Amounts estimate) {
        return estimate.of(rule.metric()) <= remaining();
    }

    public boolean fitsOnceHoldsEnd(Amounts estimate) {
        return estimate.of(rule.metric()) <= Math.max(0, cap() - tally.used());
    }

    public CounterKey counter() {
        return rule.counterOf(window);
    }
}
