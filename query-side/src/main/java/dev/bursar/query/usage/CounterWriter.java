package dev.bursar.query.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.HoldEnded;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReserved;
import dev.bursar.kernel.ledger.LedgerEvent.UsageSettled;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.tenant.TenantId;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Adds a batch's postings to the limits' counters, and keeps count of each tenant's open holds. */
final class CounterWriter {
    private final JdbcClient jdbc;
    private final Map<CounterKey, Change> counters = new HashMap<>();
    private final Map<TenantId, Integer> holds = new HashMap<>();

    private record Change(BigInteger used, BigInteger held) {
        Change plus(Change other) {
            return new Change(used.add(other.used), held.add(other.held));
        }
    }

    CounterWriter(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    void write(List<LedgerEvent> events) {
        for (LedgerEvent event : events) {
            if (event instanceof UsageReserved reserved) {
                add(event, reserved.postings(), 1);
            } else if (event instanceof HoldEnded ended) {
                add(event, ended.postings(), ended instanceof UsageSettled settled && settled.afterExpiry() ? 0 : -1);
            }
        }
        Columns<Map.Entry<CounterKey, Change>> changes = new Columns<>(counters.entrySet())
                .add("limit_id", "text", entry -> entry.getKey().limitId())
                .add(
                        "group_key",
                        "text",
                        entry -> requireNonNullElse(entry.getKey().group(), ""))
                .add("window_start", "timestamptz", entry -> entry.getKey().from())
                .add("used", "numeric", entry -> entry.getValue().used())
                .add("held", "numeric", entry -> entry.getValue().held());
        changes.execute(jdbc, changes.insertInto("limit_counter") + """
                 on conflict (limit_id, group_key, window_start)
                do update set used = limit_counter.used + excluded.used, held = limit_counter.held + excluded.held
                """);
        holds.values().removeIf(change -> change == 0);
        Columns<Map.Entry<TenantId, Integer>> counts = new Columns<>(holds.entrySet())
                .add("tenant_id", "text", Map.Entry::getKey)
                .add("holds", "bigint", Map.Entry::getValue);
        counts.execute(
                jdbc,
                counts.insertInto("open_hold_count")
                        + " on conflict (tenant_id) do update set holds = open_hold_count.holds + excluded.holds");
    }

    private void add(LedgerEvent event, List<Posting> postings, int openedHolds) {
        holds.merge(event.stamp().tenantId(), openedHolds, Integer::sum);
        for (Posting posting : postings) {
            Change change = new Change(BigInteger.valueOf(posting.used()), BigInteger.valueOf(posting.held()));
            counters.merge(posting.counter(), change, Change::plus);
        }
    }
}
