package dev.bursar.query.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.Correction;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.LimitCredited;
import dev.bursar.kernel.ledger.LedgerEvent.LimitReset;
import dev.bursar.kernel.ledger.LedgerEvent.UsageRepriced;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.money.Money;
import dev.bursar.query.audit.AuditRow;
import dev.bursar.query.view.SqlTimes;
import java.math.BigInteger;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Puts changes that people make to the ledger in the audit log, with the counters before and after. */
record AdjustmentLog(JdbcClient jdbc) {
    /** Of all of a limit's groups. */
    private record Counters(Instant windowStart, BigInteger used, long credit) {}

    private record Cost(long calls, BigInteger costNanosUsd) {}

    /** @param change makes the adjustment in the counters' table */
    void around(Booked booked, Runnable change) {
        LedgerEvent event = booked.event();
        if (event instanceof LimitReset reset) {
            aroundCounters(booked, reset.limitId(), reset.from(), change);
        } else if (event instanceof LimitCredited credited) {
            aroundCounters(
                    booked, credited.counter().limitId(), credited.counter().from(), change);
        } else {
            change.run();
        }
        if (event instanceof UsageRepriced repriced) {
            save(
                    booked,
                    ResourceType.USAGE,
                    null,
                    costOf(repriced, correction -> requireNonNullElse(correction.previousNanosUsd(), Money.ZERO)),
                    costOf(repriced, Correction::costNanosUsd));
        }
    }

    private void aroundCounters(Booked booked, LimitId id, Instant windowStart, Runnable change) {
        Counters before = countersOf(id, windowStart);
        change.run();
        save(booked, ResourceType.of(id), id.value(), before, countersOf(id, windowStart));
    }

    private Counters countersOf(LimitId id, Instant windowStart) {
        return jdbc.sql(
                        "select coalesce(sum(used), 0), coalesce(sum(credit), 0) from limit_counter where limit_id = ? and window_start = ?")
                .params(id.value(), SqlTimes.of(windowStart))
                .query((row, index) ->
                        new Counters(windowStart, row.getBigDecimal(1).toBigIntegerExact(), row.getLong(2)))
                .single();
    }

    private static Cost costOf(UsageRepriced event, Function<Correction, Money> cost) {
        return new Cost(
                event.corrections().size(),
                event.corrections().stream()
                        .map(correction ->
                                BigInteger.valueOf(cost.apply(correction).nanos()))
                        .reduce(BigInteger.ZERO, BigInteger::add));
    }

    private void save(Booked booked, ResourceType type, @Nullable String id, Record before, Record after) {
        new AuditRow(
                        LedgerEvent.streamOf(booked.event().stamp().tenantId()),
                        booked.sequence(),
                        booked.event(),
                        type,
                        id)
                .bind(jdbc.sql("insert into audit_adjustment (" + AuditRow.COLUMNS
                        + ", before, after, position) values (" + AuditRow.PLACES + ", ?::jsonb, ?::jsonb, ?)"))
                .params(
                        Json.STORAGE.writeValueAsString(before),
                        Json.STORAGE.writeValueAsString(after),
                        booked.position())
                .update();
    }
}
