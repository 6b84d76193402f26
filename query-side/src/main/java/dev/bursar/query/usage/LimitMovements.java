package dev.bursar.query.usage;

import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.query.view.Columns;
import java.math.BigInteger;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Sums what the ledger adds to each limit's window by slots of time, so that its past can be read without replaying all of it. */
public final class LimitMovements {
    private static final long SLOT_SECONDS = 300;

    private record Key(LimitId limitId, Instant windowStart, Instant slot) {}

    private record Movement(BigInteger used, BigInteger held, long first, long last) {
        Movement then(Movement later) {
            return new Movement(used.add(later.used), held.add(later.held), first, later.last);
        }
    }

    private LimitMovements() {}

    public static Instant slotOf(Instant time) {
        return Instant.ofEpochSecond(time.getEpochSecond() / SLOT_SECONDS * SLOT_SECONDS);
    }

    static void write(JdbcClient jdbc, List<Booked> batch) {
        Map<Key, Movement> movements = new HashMap<>();
        for (Booked booked : batch) {
            Instant slot = slotOf(booked.event().stamp().at());
            for (Posting posting : booked.event().movements()) {
                movements.merge(
                        new Key(posting.counter().limitId(), posting.counter().from(), slot),
                        new Movement(
                                BigInteger.valueOf(posting.used()),
                                BigInteger.valueOf(posting.held()),
                                booked.sequence(),
                                booked.sequence()),
                        Movement::then);
            }
        }
        Columns<Map.Entry<Key, Movement>> rows = new Columns<>(movements.entrySet())
                .add("limit_id", "text", row -> row.getKey().limitId())
                .add("window_start", "timestamptz", row -> row.getKey().windowStart())
                .add("slot", "timestamptz", row -> row.getKey().slot())
                .add("used", "numeric", row -> row.getValue().used())
                .add("held", "numeric", row -> row.getValue().held())
                .add("first_sequence", "bigint", row -> row.getValue().first())
                .add("last_sequence", "bigint", row -> row.getValue().last());
        rows.execute(jdbc, rows.insertInto("limit_movement") + """
             on conflict (limit_id, window_start, slot) do update
            set used = limit_movement.used + excluded.used, held = limit_movement.held + excluded.held, last_sequence = excluded.last_sequence
            """);
    }
}
