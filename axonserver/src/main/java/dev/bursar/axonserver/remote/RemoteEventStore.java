package dev.bursar.axonserver.remote;

import dev.bursar.axonserver.eventstore.PostgresChangeFeed;
import dev.bursar.axonserver.eventstore.Store;
import dev.bursar.axonserver.eventstore.StoredNameSerializer;
import java.util.List;
import org.axonframework.axonserver.connector.event.axon.AxonServerEventStore;
import org.axonframework.eventhandling.EventMessage;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;

/** Events on Axon Server. Changes are still announced through PostgreSQL, where their views are. */
public final class RemoteEventStore extends AxonServerEventStore {
    private final PostgresChangeFeed changes;

    private RemoteEventStore(AxonServerEventStore.Builder builder, PostgresChangeFeed changes) {
        super(builder);
        this.changes = changes;
    }

    public static Store on(AxonServerLink link, StoredNameSerializer serializer, PostgresChangeFeed changes) {
        AxonServerEventStore.Builder builder = builder()
                .configuration(link.configuration())
                .platformConnectionManager(link.connections())
                .eventSerializer(serializer)
                .snapshotSerializer(serializer)
                .snapshotFilter(serializer.readableSnapshots());
        // Only building gives the builder its storage engine.
        builder.build();
        RemoteEventStore events = new RemoteEventStore(builder, changes);
        EventStorageEngine engine = events.storageEngine();
        return new Store(engine, events, new SequenceCheck(engine), new RemoteEventLog(link, events, serializer));
    }

    @Override
    protected void prepareCommit(List<? extends EventMessage<?>> events) {
        super.prepareCommit(events);
        changes.announce(events);
    }
}
