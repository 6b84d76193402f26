package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerEvent.CountersAdjusted;
import dev.bursar.kernel.ledger.LedgerEvent.CountersDropped;
import dev.bursar.kernel.ledger.LedgerEvent.LimitCredited;
import dev.bursar.kernel.ledger.LedgerEvent.LimitReset;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.ledger.LedgerEvent.WindowExtended;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.limit.LimitId;
import java.time.Duration;
import java.time.Instant;
import java.util.AbstractList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A ledger's running totals, filed by limit and window so that a whole window can be reset or dropped at once. */
final class Counters {
    /** A node whose clock is behind may still reserve in a window that has closed for the others. */
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    private static final String NO_GROUP = "";

    private final Map<WindowId, OneWindow> windows = new LinkedHashMap<>();
    private int size;

    /** One window's counters as a snapshot has them: by column, which is several times smaller and faster than by row. */
    record Columns(
            LimitId limitId,
            Instant from,
            @Nullable Instant neededUntil,
            List<String> groups,
            List<Long> used,
            List<Long> held,
            List<Long> credit,
            List<Long> alerted) {}

    private record WindowId(LimitId limitId, Instant from) {}

    private static final class OneWindow {
        private final Map<String, Counter> counters = new LinkedHashMap<>();
        private @Nullable Instant neededUntil;

        OneWindow(@Nullable Instant neededUntil) {
            this.neededUntil = neededUntil;
        }

        void keepUntil(@Nullable Instant time) {
            if (neededUntil != null && (time == null || time.isAfter(neededUntil))) {
                neededUntil = time;
            }
        }
    }

    /** @param alerted the level that was reported last */
    private record Counter(long used, long held, long credit, long alerted) {
        static final Counter ZERO = new Counter(0, 0, 0, 0);
    }

    Counters(List<Columns> stored) {
        for (Columns columns : stored) {
            OneWindow window = new OneWindow(columns.neededUntil());
            for (int row = 0; row < columns.groups().size(); row++) {
                window.counters.put(
                        columns.groups().get(row),
                        new Counter(
                                columns.used().get(row),
                                columns.held().get(row),
                                columns.credit().get(row),
                                columns.alerted().get(row)));
            }
            windows.put(new WindowId(columns.limitId(), columns.from()), window);
            size += window.counters.size();
        }
    }

    Tally get(CounterKey key) {
        Counter counter = find(key);
        return new Tally(counter.used(), counter.held(), counter.credit());
    }

    boolean has(CounterKey key) {
        return !find(key).equals(Counter.ZERO);
    }

    long alerted(CounterKey key) {
        return find(key).alerted();
    }

    /** No correction takes more than a counter has, so only an overflow can make a sum negative. */
    static long sum(long used, long more) {
        return used + more < 0 ? Long.MAX_VALUE : used + more;
    }

    void post(List<Posting> postings) {
        for (Posting posting : postings) {
            change(
                    posting.counter(),
                    old -> new Counter(
                            sum(old.used(), posting.used()), old.held() + posting.held(), old.credit(), old.alerted()));
        }
    }

    void apply(ThresholdCrossed event) {
        change(event.counter(), old -> new Counter(old.used(), old.held(), old.credit(), event.level()));
    }

    /** What the event does besides its movements. */
    void apply(CountersAdjusted event) {
        if (event instanceof LimitCredited credited) {
            change(
                    credited.counter(),
                    old -> new Counter(old.used(), old.held(), old.credit() + credited.amount(), old.alerted()));
        } else if (event instanceof LimitReset reset) {
            Optional.ofNullable(windows.get(new WindowId(reset.limitId(), reset.from())))
                    .ifPresent(window -> reset(window, reset.group()));
        } else if (event instanceof WindowExtended extended) {
            Optional.ofNullable(windows.get(idOf(extended.window())))
                    .ifPresent(window -> window.keepUntil(
                            window.counters.containsKey(NO_GROUP)
                                    ? extended.window().neededUntil()
                                    : extended.window().until()));
        } else if (event instanceof CountersDropped dropped) {
            windows.forEach((id, window) ->
                    window.neededUntil = id.limitId().equals(dropped.limitId()) ? Instant.EPOCH : window.neededUntil);
            dropClosedWindows(event.stamp().at());
        }
    }

    void dropClosedWindows(Instant now) {
        Instant closedBefore = now.minus(CLOCK_SKEW);
        for (OneWindow window : windows.values()) {
            if (window.neededUntil != null && window.neededUntil.isBefore(closedBefore)) {
                removeIf(window, counter -> counter.held() == 0);
            }
        }
        windows.values().removeIf(window -> window.counters.isEmpty());
    }

    List<Columns> all() {
        return windows.entrySet().stream()
                .map(entry -> {
                    OneWindow window = entry.getValue();
                    List<Counter> rows = List.copyOf(window.counters.values());
                    return new Columns(
                            entry.getKey().limitId(),
                            entry.getKey().from(),
                            window.neededUntil,
                            List.copyOf(window.counters.keySet()),
                            column(rows, Counter::used),
                            column(rows, Counter::held),
                            column(rows, Counter::credit),
                            column(rows, Counter::alerted));
                })
                .toList();
    }

    int size() {
        return size;
    }

    private void reset(OneWindow window, @Nullable String group) {
        window.counters.replaceAll(
                (name, old) -> group == null || group.equals(name) ? new Counter(0, old.held(), old.credit(), 0) : old);
        removeIf(window, Counter.ZERO::equals);
    }

    private void removeIf(OneWindow window, Predicate<Counter> unneeded) {
        size -= window.counters.size();
        window.counters.values().removeIf(unneeded);
        size += window.counters.size();
    }

    /** A counter that is back at zero is not kept, so refused and failed calls leave nothing behind. */
    private void change(CounterKey key, UnaryOperator<Counter> change) {
        Instant neededUntil = key.neededUntil();
        OneWindow window = windows.computeIfAbsent(idOf(key), id -> new OneWindow(neededUntil));
        // A dropped limit's last holds must not bring its window back to life.
        if (!Instant.EPOCH.equals(window.neededUntil)) {
            window.keepUntil(neededUntil);
        }
        size -= window.counters.size();
        window.counters.compute(requireNonNullElse(key.group(), NO_GROUP), (group, old) -> {
            Counter changed = change.apply(requireNonNullElse(old, Counter.ZERO));
            return changed.equals(Counter.ZERO) ? null : changed;
        });
        size += window.counters.size();
    }

    private Counter find(CounterKey key) {
        OneWindow window = windows.get(idOf(key));
        return window == null
                ? Counter.ZERO
                : window.counters.getOrDefault(requireNonNullElse(key.group(), NO_GROUP), Counter.ZERO);
    }

    private static WindowId idOf(CounterKey key) {
        return new WindowId(key.limitId(), key.from());
    }

    /** A view, so that the numbers are boxed where the snapshot is written, and not on the ledger's thread. */
    private static List<Long> column(List<Counter> rows, ToLongFunction<Counter> field) {
        return new AbstractList<>() {
            @Override
            public Long get(int row) {
                return field.applyAsLong(rows.get(row));
            }

            @Override
            public int size() {
                return rows.size();
            }
        };
    }
}
