package dev.bursar.axonserver.eventstore;

import java.util.List;
import org.axonframework.eventhandling.EventMessage;
import org.axonframework.eventhandling.TrackingEventStream;
import org.axonframework.eventhandling.TrackingToken;
import org.axonframework.eventsourcing.eventstore.AbstractEventStore;
import org.jspecify.annotations.Nullable;

/** The event store of the configuration aggregates, and the stream of all events that projections follow. */
public final class PostgresEventStore extends AbstractEventStore {
    private final PostgresStorageEngine engine;
    private final CommitSignal commits;
    private final PostgresChangeFeed changes;

    public PostgresEventStore(PostgresStorageEngine engine, CommitSignal commits, PostgresChangeFeed changes) {
        super(new AbstractEventStore.Builder() {}.storageEngine(engine));
        this.engine = engine;
        this.commits = commits;
        this.changes = changes;
    }

    @Override
    protected void prepareCommit(List<? extends EventMessage<?>> events) {
        super.prepareCommit(events);
        changes.announce(events);
    }

    @Override
    public TrackingEventStream openStream(@Nullable TrackingToken token) {
        return new EventTail(engine, commits, token);
    }
}
