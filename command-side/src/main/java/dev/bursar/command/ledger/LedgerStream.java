package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.GenericDomainEventMessage;
import org.axonframework.eventsourcing.eventstore.DomainEventStream;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.axonframework.messaging.MetaData;
import org.jspecify.annotations.Nullable;

/** A ledger together with its place in the event store. One thread at a time touches it: the writer's, or the loader's. */
final class LedgerStream {
    private static final String AGGREGATE_TYPE = "Ledger";
    private static final int MIN_EVENTS_PER_SNAPSHOT = 2_000;

    private static final Duration SHORTEST_SNAPSHOT_INTERVAL = Duration.ofSeconds(1);

    private final String id;
    private final EventStorageEngine store;
    private final Ledger ledger;
    private long nextSequence;
    private long firstAfterSnapshot;
    private Instant savedAt = Instant.EPOCH;
    private State state = State.BEHIND;
    private @Nullable DomainEventStream unread;

    enum State {
        CURRENT,
        /** The store may have later events. */
        BEHIND,
        /** The ledger has changes that the store has not. Unless they are committed now, it must be thrown away. */
        UNCOMMITTED
    }

    /** Reads the snapshot alone. */
    LedgerStream(TenantId tenantId, EventStorageEngine store) {
        this.id = LedgerEvent.streamOf(tenantId);
        this.store = store;
        Optional<DomainEventMessage<?>> snapshot = store.readSnapshot(id);
        this.ledger = new Ledger(
                snapshot.map(message -> (LedgerSnapshot) message.getPayload()).orElse(LedgerSnapshot.EMPTY));
        this.nextSequence =
                snapshot.map(message -> message.getSequenceNumber() + 1).orElse(0L);
        this.firstAfterSnapshot = nextSequence;
    }

    String id() {
        return id;
    }

    long nextSequence() {
        return nextSequence;
    }

    State state() {
        return state;
    }

    /** Returns how many events it has read. If there may be more, the next call goes on with the same query. */
    int catchUp(int maxEvents) {
        int read = 0;
        // A failure can leave an event half applied.
        state = State.UNCOMMITTED;
        for (; read < maxEvents; read++) {
            DomainEventStream events = unread == null ? store.readEvents(id, nextSequence) : unread;
            if (!events.hasNext()) {
                unread = null;
                state = State.CURRENT;
                return read;
            }
            unread = events;
            DomainEventMessage<?> message = events.next();
            ledger.apply((LedgerEvent) message.getPayload());
            nextSequence = message.getSequenceNumber() + 1;
        }
        state = State.BEHIND;
        return read;
    }

    /** The ledger moves on at once. A command that causes no events leaves it as good as it was. */
    LedgerReply handle(LedgerCommand command, Instant now, List<DomainEventMessage<?>> messages) {
        ledger.tidy(now);
        Ledger.Decision decision = ledger.decide(command, now);
        for (LedgerEvent event : decision.events()) {
            state = State.UNCOMMITTED;
            ledger.apply(event);
            messages.add(message(nextSequence++, event, now));
        }
        return decision.reply();
    }

    void committed() {
        state = State.CURRENT;
    }

    /** A larger state is saved less often, since saving it costs more than replaying a few more events once. */
    Optional<DomainEventMessage<?>> snapshotIfDue(Instant now) {
        if (state != State.CURRENT
                || nextSequence - firstAfterSnapshot < MIN_EVENTS_PER_SNAPSHOT + ledger.size() / 10
                || Duration.between(savedAt, now).abs().compareTo(SHORTEST_SNAPSHOT_INTERVAL) < 0) {
            return Optional.empty();
        }
        firstAfterSnapshot = nextSequence;
        savedAt = now;
        return Optional.of(message(nextSequence - 1, ledger.snapshot(), now));
    }

    private DomainEventMessage<?> message(long sequence, Object payload, Instant now) {
        return new GenericDomainEventMessage<>(
                AGGREGATE_TYPE, id, sequence, payload, MetaData.emptyInstance(), id + "/" + sequence, now);
    }
}
