package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.Posting;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A ledger's running totals. */
final class Counters {
    /** A node whose clock is behind may still reserve in a window that has closed for the others. */
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    private final Map<CounterKey, Counter> counters = new LinkedHashMap<>();

    record Counter(CounterKey key, long used, long held) {}

    Counters(List<Counter> initial) {
        initial.forEach(counter -> counters.put(counter.key(), counter));
    }

    Counter get(CounterKey key) {
        Counter counter = counters.get(key);
        return counter == null ? new Counter(key, 0, 0) : counter;
    }

    void post(List<Posting> postings) {
        for (Posting posting : postings) {
            Counter counter = get(posting.counter());
            long used = counter.used() + posting.used();
            // Usage is never negative, so only an overflow can make the sum so.
            counters.put(
                    counter.key(),
                    new Counter(counter.key(), used < 0 ? Long.MAX_VALUE : used, counter.held() + posting.held()));
        }
    }

    void dropClosedWindows(Instant now) {
        Instant closedBefore = now.minus(CLOCK_SKEW);
        counters.values().removeIf(counter -> {
            Instant until = counter.key().until();
            return counter.held() == 0 && until != null && until.isBefore(closedBefore);
        });
    }

    List<Counter> all() {
        return List.copyOf(counters.values());
    }

    int size() {
        return counters.size();
    }
}
