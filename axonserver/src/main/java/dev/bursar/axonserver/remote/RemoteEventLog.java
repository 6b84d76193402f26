package dev.bursar.axonserver.remote;

import dev.bursar.axonserver.eventstore.StoredNameSerializer;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.EventLog;
import io.axoniq.axonserver.connector.event.EventStream;
import io.axoniq.axonserver.grpc.event.EventWithToken;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.axonframework.eventhandling.TrackingToken;
import org.axonframework.eventsourcing.eventstore.EventStore;

/**
 * Axon Server can only stream from a position, so single events are picked out of short runs. Its positions have no gaps.
 * This reads the server's own messages, because Axon's give a payload only after parsing it and writing it again.
 */
record RemoteEventLog(AxonServerLink link, EventStore events, StoredNameSerializer serializer) implements EventLog {
    private static final int BATCH = 2_000;
    private static final int LONGEST_WAIT_SECONDS = 10;

    @Override
    public List<Entry> after(long position, long last) {
        List<Entry> entries = new ArrayList<>();
        TrackingToken head = events.createHeadToken();
        long end = Math.min(
                Math.min(last, position + BATCH),
                head == null ? START : head.position().orElse(START));
        if (end <= position) {
            return entries;
        }
        try (EventStream stream =
                link.connections().getConnection().eventChannel().openStream(position, BATCH, BATCH / 2, true)) {
            while (entries.isEmpty() || entries.get(entries.size() - 1).position() < end) {
                EventWithToken next = stream.nextIfAvailable(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS);
                if (next == null) {
                    throw Refusal.storeUnavailable();
                }
                entries.add(entryOf(next));
            }
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw Refusal.storeUnavailable();
        }
        return entries;
    }

    @Override
    public List<Entry> at(List<Long> positions) {
        NavigableSet<Long> wanted = new TreeSet<>(positions);
        List<Entry> found = new ArrayList<>();
        while (!wanted.isEmpty()) {
            NavigableSet<Long> run = wanted.headSet(wanted.first() + BATCH, false);
            after(run.first() - 1, run.last()).stream()
                    .filter(entry -> run.contains(entry.position()))
                    .forEach(found::add);
            run.clear();
        }
        return found;
    }

    @Override
    public Event read(Entry entry) {
        return serializer.read(entry);
    }

    private static Entry entryOf(EventWithToken stored) {
        io.axoniq.axonserver.grpc.event.Event event = stored.getEvent();
        return new Entry(
                stored.getToken(),
                event.getAggregateType(),
                event.getAggregateIdentifier(),
                event.getAggregateSequenceNumber(),
                Instant.ofEpochMilli(event.getTimestamp()),
                event.getPayload().getType(),
                event.getPayload().getRevision(),
                event.getPayload().getData().toStringUtf8());
    }
}
