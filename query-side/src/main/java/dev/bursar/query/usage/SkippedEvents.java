package dev.bursar.query.usage;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.query.rebuild.BadEvent;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Writes a batch of events without those that cannot be read or written, so that one tenant's event cannot stop every
 * tenant's reports and alerts. Each is listed instead, until a rebuild has taken it in. It needs a transaction.
 */
record SkippedEvents(JdbcClient jdbc) {

    static final String TABLE = "usage_skipped_event";

    private static final Logger LOG = LoggerFactory.getLogger(SkippedEvents.class);

    /** A ledger's event that has not been parsed yet. */
    record Unread(long position, String aggregateId, long sequence, Supplier<Object> payload) {

        Booked read() {
            return new Booked(position, sequence, (LedgerEvent) payload.get());
        }
    }

    /** Halving a batch that fails finds the events at fault. */
    void writeOrSkip(List<Unread> batch, Consumer<List<Booked>> writer) {
        if (batch.isEmpty()) {
            return;
        }
        jdbc.sql("savepoint batch").update();
        try {
            writer.accept(batch.stream().map(Unread::read).toList());
            jdbc.sql("release batch").update();
        } catch (RuntimeException failure) {
            if (!BadEvent.explains(failure)) {
                throw failure;
            }
            jdbc.sql("rollback to batch; release batch").update();
            if (batch.size() == 1) {
                skip(batch.get(0), failure);
            } else {
                writeOrSkip(batch.subList(0, batch.size() / 2), writer);
                writeOrSkip(batch.subList(batch.size() / 2, batch.size()), writer);
            }
        }
    }

    Projections.Skipped summary() {
        return jdbc.sql("select count(*), (select error from %1$s order by position limit 1) from %1$s"
                        .formatted(TABLE))
                .query((row, index) -> new Projections.Skipped(row.getLong(1), row.getString(2)))
                .single();
    }

    /** A rebuild must not drop the rows of an event that could be read when it was new. */
    void requireNoneBeyond(String liveSchema) {
        jdbc.sql(
                        "select error from %1$s fresh where not exists (select from %2$s.%1$s where position = fresh.position) order by position limit 1"
                                .formatted(TABLE, liveSchema))
                .query(String.class)
                .optional()
                .ifPresent(error -> {
                    throw new Refusal(ErrorCode.INTERNAL_ERROR, error);
                });
    }

    private void skip(Unread event, RuntimeException failure) {
        LOG.error(
                "Usage reports lack the event at position {} of {} until they are rebuilt",
                event.position(),
                event.aggregateId(),
                failure);
        jdbc.sql("insert into " + TABLE + " values (?, ?, ?) on conflict do nothing")
                .params(
                        event.position(),
                        event.aggregateId(),
                        BadEvent.describe(new BadEvent(event.position(), failure)))
                .update();
    }
}
