package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.Metric;

/** What one event adds to one counter's held and used amounts, and the cap that applied. */
public record Posting(CounterKey counter, Metric metric, long cap, long held, long used) {
    /** The posting that takes this one's hold back. */
    public Posting released() {
        return new Posting(counter, metric, cap, -held, 0);
    }
}
