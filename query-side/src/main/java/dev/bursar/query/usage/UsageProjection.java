package dev.bursar.query.usage;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.message.Event;
import java.util.ArrayList;
import java.util.List;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.TrackingToken;
import org.axonframework.messaging.unitofwork.UnitOfWork;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Gathers a batch of ledger events, and writes its rows in the transaction that moves the token past it. */
public final class UsageProjection {
    public static final String NAME = "usage";

    private final JdbcClient jdbc;

    public UsageProjection(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    /** Takes every event, because Axon moves the token past ignored ones only after a pause, and readers wait for it. */
    @EventHandler
    void on(Event event, UnitOfWork<?> batch, TrackingToken token) {
        if (event instanceof ThresholdCrossed crossed) {
            jdbc.sql("insert into threshold_crossing (position, limit_id, event) values (?, ?, ?)")
                    .params(
                            token.position().orElseThrow(),
                            crossed.counter().limitId().value(),
                            Json.STORAGE.writeValueAsString(crossed))
                    .update();
        }
        if (event instanceof LedgerEvent booked) {
            gather(booked, batch);
        }
    }

    private void gather(LedgerEvent event, UnitOfWork<?> batch) {
        List<LedgerEvent> events = batch.getOrComputeResource(NAME, name -> {
            List<LedgerEvent> gathered = new ArrayList<>();
            batch.onPrepareCommit(committing -> write(gathered));
            return gathered;
        });
        events.add(event);
    }

    private void write(List<LedgerEvent> events) {
        // If a crash loses this commit it loses the token too, and the batch is read again.
        jdbc.sql("set local synchronous_commit = off").update();
        new UsageRecordWriter(jdbc).write(events);
        new CounterWriter(jdbc).write(events);
        LastUses.write(jdbc, events);
    }
}
