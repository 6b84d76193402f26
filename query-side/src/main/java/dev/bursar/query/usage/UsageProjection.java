package dev.bursar.query.usage;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.usage.ProjectionProgress;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.query.rebuild.Projection;
import dev.bursar.query.view.Retention;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.TrackingToken;
import org.axonframework.messaging.unitofwork.UnitOfWork;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Gathers a batch of ledger events, and writes its rows in the transaction that moves the token past it. */
public record UsageProjection(
        JdbcClient jdbc, EventLog log, ProjectionProgress progress, Retention retention, Clock clock)
        implements Projection {
    public static final String NAME = "usage";

    /** Takes every event, because Axon moves the token past ignored ones only after a pause, and readers wait for it. */
    @EventHandler(payloadType = Event.class)
    void on(DomainEventMessage<?> event, UnitOfWork<?> batch, TrackingToken token) {
        if (LedgerEvent.isInStream(event.getAggregateIdentifier())) {
            List<SkippedEvents.Unread> events = batch.getOrComputeResource(NAME, name -> {
                List<SkippedEvents.Unread> gathered = new ArrayList<>();
                batch.onPrepareCommit(committing -> {
                    // If a crash loses this commit it loses the token too, and the batch is read again.
                    jdbc.sql("set local synchronous_commit = off").update();
                    writeOrSkip(jdbc, gathered);
                });
                return gathered;
            });
            events.add(new SkippedEvents.Unread(
                    token.position().orElseThrow(),
                    event.getAggregateIdentifier(),
                    event.getSequenceNumber(),
                    event::getPayload));
        }
    }

    private static void writeOrSkip(JdbcClient tables, List<SkippedEvents.Unread> batch) {
        new SkippedEvents(tables).writeOrSkip(batch, read -> write(tables, read));
    }

    private static void write(JdbcClient tables, List<Booked> batch) {
        new UsageRecordWriter(tables).write(batch);
        new CounterWriter(tables).write(batch);
        LimitMovements.write(tables, batch);
        LastUses.write(tables, batch.stream().map(Booked::event).toList());
        for (Booked booked : batch) {
            if (booked.event() instanceof ThresholdCrossed crossed) {
                tables.sql("insert into threshold_crossing (position, limit_id, event) values (?, ?, ?)")
                        .params(
                                booked.position(),
                                crossed.counter().limitId().value(),
                                Json.STORAGE.writeValueAsString(crossed))
                        .update();
            }
        }
    }

    @Override
    public Projections.Name name() {
        return Projections.Name.USAGE;
    }

    @Override
    public List<String> tables() {
        return List.of(
                "usage_record",
                "usage_hourly",
                "limit_counter",
                "limit_movement",
                "open_hold_count",
                "last_use",
                "threshold_crossing",
                "audit_adjustment",
                SkippedEvents.TABLE);
    }

    @Override
    public long position() {
        return progress.positionOf(NAME);
    }

    @Override
    public Consumer<List<EventLog.Entry>> writerOn(JdbcClient shadow) {
        return batch -> writeOrSkip(
                shadow,
                batch.stream()
                        .filter(entry -> LedgerEvent.isInStream(entry.aggregateId()))
                        .map(entry -> new SkippedEvents.Unread(
                                entry.position(), entry.aggregateId(), entry.sequence(), () -> log.read(entry)))
                        .toList());
    }

    @Override
    public Projections.Skipped skipped() {
        return new SkippedEvents(jdbc).summary();
    }

    @Override
    public void check(JdbcClient shadow, String liveSchema) {
        new SkippedEvents(shadow).requireNoneBeyond(liveSchema);
    }

    /** A batch writes to its token's row before any other. */
    @Override
    public void pause(JdbcClient shadow) {
        shadow.sql("select from projection_token where processor_name = ? for update")
                .param(NAME)
                .query()
                .listOfRows();
    }

    @Override
    public void tidy(JdbcClient tables) {
        tables.sql(
                        "delete from usage_hourly where requests + earlier_attempts = 0; delete from open_hold_count where holds = 0")
                .update();
        CounterWriter.purge(tables, clock.instant(), Long.MAX_VALUE);
        retention.purgeRecords(tables, Long.MAX_VALUE);
    }
}
