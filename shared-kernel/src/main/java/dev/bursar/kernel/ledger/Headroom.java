package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.Window;

/** @param carried what the window before has left to this one */
public record Headroom(LimitRule rule, Window window, Tally tally, long carried) {
    public long cap() {
        return rule.cap() + carried + tally.credit();
    }

    public long remaining() {
        return Math.max(0, Math.max(0, cap() - tally.used()) - tally.held());
    }

    public boolean fits(Amounts estimate) {
        return fitsOnceHoldsEnd(estimate) && estimate.of(rule.metric()) <= cap() - tally.used() - tally.held();
    }

    public boolean fitsOnceHoldsEnd(Amounts estimate) {
        return estimate.of(rule.metric()) <= cap() - tally.used();
    }

    public CounterKey counter() {
        return rule.counterOf(window);
    }
}
