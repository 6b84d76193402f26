package dev.bursar.query.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.CountersAdjusted;
import dev.bursar.kernel.ledger.LedgerEvent.CountersDropped;
import dev.bursar.kernel.ledger.LedgerEvent.HoldEnded;
import dev.bursar.kernel.ledger.LedgerEvent.LimitCredited;
import dev.bursar.kernel.ledger.LedgerEvent.LimitReset;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReserved;
import dev.bursar.kernel.ledger.LedgerEvent.WindowExtended;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.view.Columns;
import dev.bursar.query.view.SqlTimes;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Applies a batch to the limits' counters, and keeps count of each tenant's open holds. */
final class CounterWriter {
    /** Longer than the latest charge can come. */
    private static final Duration GRACE = Duration.ofDays(1);

    private static final int PURGED_PER_BATCH = 5_000;

    private final JdbcClient jdbc;
    private final Map<CounterId, Change> counters = new HashMap<>();
    private final Map<TenantId, Integer> holds = new HashMap<>();

    private record CounterId(LimitId limitId, String group, Instant from) {}

    private record Change(BigInteger used, BigInteger held, long credit, Instant neededUntil) {
        Change plus(Change other) {
            return new Change(
                    used.add(other.used),
                    held.add(other.held),
                    credit + other.credit,
                    neededUntil.isAfter(other.neededUntil) ? neededUntil : other.neededUntil);
        }
    }

    CounterWriter(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    void write(List<Booked> batch) {
        for (Booked booked : batch) {
            LedgerEvent event = booked.event();
            if (event instanceof CountersAdjusted adjusted) {
                flush();
                new AdjustmentLog(jdbc).around(booked, () -> {
                    adjust(adjusted);
                    flush();
                });
            } else {
                post(event);
                holds.merge(event.stamp().tenantId(), holdsOpenedBy(event), Integer::sum);
            }
        }
        flush();
        holds.values().removeIf(change -> change == 0);
        Columns<Map.Entry<TenantId, Integer>> counts = new Columns<>(holds.entrySet())
                .add("tenant_id", "text", Map.Entry::getKey)
                .add("holds", "bigint", Map.Entry::getValue);
        counts.execute(
                jdbc,
                counts.insertInto("open_hold_count")
                        + " on conflict (tenant_id) do update set holds = open_hold_count.holds + excluded.holds");
        purge(jdbc, batch.get(0).event().stamp().at(), PURGED_PER_BATCH);
    }

    static void purge(JdbcClient jdbc, Instant now, long most) {
        jdbc.sql(
                        "delete from limit_counter where ctid = any (array(select ctid from limit_counter where needed_until < ? order by needed_until limit ?))")
                .params(SqlTimes.of(now.minus(GRACE)), most)
                .update();
    }

    private void adjust(CountersAdjusted event) {
        post(event);
        if (event instanceof LimitCredited credited) {
            add(credited.counter(), 0, 0, credited.amount());
        } else if (event instanceof LimitReset reset) {
            jdbc.sql(
                            "update limit_counter set used = 0 where limit_id = ? and window_start = ? and group_key = coalesce(?, group_key)")
                    .params(reset.limitId().value(), SqlTimes.of(reset.from()))
                    .param(reset.group())
                    .update();
        } else if (event instanceof WindowExtended extended) {
            CounterKey window = extended.window();
            jdbc.sql(
                            "update limit_counter set needed_until = greatest(needed_until, ?) where limit_id = ? and window_start = ?")
                    .params(SqlTimes.of(neededUntil(window)), window.limitId().value(), SqlTimes.of(window.from()))
                    .update();
        } else if (event instanceof CountersDropped dropped) {
            jdbc.sql("delete from limit_counter where limit_id = ?")
                    .param(dropped.limitId().value())
                    .update();
        }
    }

    private void flush() {
        Columns<Map.Entry<CounterId, Change>> changes = new Columns<>(counters.entrySet())
                .add("limit_id", "text", entry -> entry.getKey().limitId())
                .add("group_key", "text", entry -> entry.getKey().group())
                .add("window_start", "timestamptz", entry -> entry.getKey().from())
                .add("used", "numeric", entry -> entry.getValue().used())
                .add("held", "numeric", entry -> entry.getValue().held())
                .add("credit", "bigint", entry -> entry.getValue().credit())
                .add("needed_until", "timestamptz", entry -> entry.getValue().neededUntil());
        changes.execute(jdbc, changes.insertInto("limit_counter") + """
                 on conflict (limit_id, window_start, group_key) do update
                set used = limit_counter.used + excluded.used, held = limit_counter.held + excluded.held,
                    credit = limit_counter.credit + excluded.credit,
                    needed_until = greatest(limit_counter.needed_until, excluded.needed_until)
                """);
        counters.clear();
    }

    /** An ending after expiry ends no hold, since the expiry has. */
    private static int holdsOpenedBy(LedgerEvent event) {
        if (event instanceof UsageReserved) {
            return 1;
        }
        return event instanceof HoldEnded ended && !ended.afterExpiry() ? -1 : 0;
    }

    private void post(LedgerEvent event) {
        event.movements().forEach(posting -> add(posting.counter(), posting.used(), posting.held(), 0));
    }

    private void add(CounterKey key, long used, long held, long credit) {
        counters.merge(
                new CounterId(key.limitId(), requireNonNullElse(key.group(), ""), key.from()),
                new Change(BigInteger.valueOf(used), BigInteger.valueOf(held), credit, neededUntil(key)),
                Change::plus);
    }

    private static Instant neededUntil(CounterKey key) {
        return requireNonNullElse(key.neededUntil(), UsageSql.END_OF_TIME);
    }
}
