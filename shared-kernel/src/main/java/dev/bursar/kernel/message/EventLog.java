package dev.bursar.kernel.message;

import java.time.Instant;
import java.util.List;

/** Every event in the order of its commit, as it is stored. All methods block. */
public interface EventLog {
    /** Before every event. */
    long START = -1;

    /** @param payload JSON, exactly as the store has it */
    record Entry(
            long position,
            String aggregateType,
            String aggregateId,
            long sequence,
            Instant recordedAt,
            String type,
            String revision,
            String payload) {}

    /** The next batch, up to and including the position {@code last}. Empty only if there are none. */
    List<Entry> after(long position, long last);

    /** Those of these positions that have an event, in the order of their positions. */
    List<Entry> at(List<Long> positions);

    Event read(Entry entry);
}
