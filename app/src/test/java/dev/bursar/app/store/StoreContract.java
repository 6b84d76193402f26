package dev.bursar.app.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.SharedNode;
import dev.bursar.axonserver.database.ConnectionPool;
import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.axonserver.eventstore.PostgresChangeFeed;
import dev.bursar.axonserver.eventstore.Store;
import dev.bursar.axonserver.eventstore.StoredNameSerializer;
import dev.bursar.axonserver.remote.AxonServerLink;
import dev.bursar.axonserver.remote.RemoteEventStore;
import dev.bursar.axonserver.remote.SequenceCheck;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.EventFamilies;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.tenant.TenantEvent.TenantCreated;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.axonframework.common.stream.BlockingStream;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.GenericDomainEventMessage;
import org.axonframework.eventhandling.TrackedEventMessage;
import org.axonframework.modelling.command.ConcurrencyException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** What Bursar needs of any event store. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class StoreContract {
    private static final StoredNameSerializer SERIALIZER = new StoredNameSerializer(EventFamilies.eventTypes());

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private Store store;

    abstract Store open();

    <T extends AutoCloseable> T keep(T resource) {
        opened.push(resource);
        return resource;
    }

    Store onPostgres(String url) {
        DatabaseAddress address = DatabaseAddress.parse(url);
        DataSource pool = keep(ConnectionPool.open(address));
        return Store.onPostgres(
                pool,
                new TransactionTemplate(new JdbcTransactionManager(pool)),
                SERIALIZER,
                new PostgresChangeFeed(address, pool));
    }

    Store onAxonServer(Map<String, String> variables) {
        return RemoteEventStore.on(
                keep(AxonServerLink.open(new Variables(variables)).orElseThrow()),
                SERIALIZER,
                SharedNode.NODE.part(PostgresChangeFeed.class));
    }

    @BeforeAll
    void openStore() {
        store = open();
    }

    @AfterAll
    void closeAll() throws Exception {
        for (AutoCloseable resource : opened) {
            resource.close();
        }
    }

    private static DomainEventMessage<?> event(String id, long sequence) {
        return new GenericDomainEventMessage<>(
                "Tenant",
                id,
                sequence,
                new TenantCreated(
                        new Stamp(new TenantId("ten_a"), Actor.SYSTEM, new RequestId("req_a"), Instant.EPOCH),
                        "Ünï \0 " + sequence,
                        "unlimited",
                        Mode.BYOK));
    }

    @Test
    void eventsComeBackInOrderFromAnySequenceNumber() {
        String id = Ids.next("ten");
        store.engine().appendEvents(event(id, 0), event(id, 1), event(id, 2));

        assertThat(store.engine().readEvents(id, 1).asStream().map(message -> (Object) message.getPayload()))
                .containsExactly(event(id, 1).getPayload(), event(id, 2).getPayload());
    }

    @Test
    void aConflictInOneAggregateAppendsNothingForAny() {
        String taken = Ids.next("ten");
        String other = Ids.next("ten");
        store.engine().appendEvents(event(taken, 0), event(taken, 1));
        List<DomainEventMessage<?>> batch = List.of(event(taken, 1), event(other, 0));

        assertThatThrownBy(() -> store.engine().appendEvents(batch))
                .matches(failure -> failure instanceof ConcurrencyException || SequenceCheck.isConflict(failure));
        assertThat(store.lock().appendUnlessAdvanced(Map.of(taken, 1L, other, 0L), batch))
                .isFalse();
        assertThat(store.engine().readEvents(other, 0).hasNext()).isFalse();
    }

    @Test
    void anAggregateThatHasMovedOnIsFoundThoughItAppendsNothing() {
        String moved = Ids.next("ten");
        String current = Ids.next("ten");
        store.engine().appendEvents(event(moved, 0), event(moved, 1), event(current, 0));

        assertThat(store.lock().<Set<String>>whileHeld(Map.of(moved, 1L, current, 1L, "new", 0L), found -> found))
                .containsExactly(moved);
        assertThat(store.lock().appendUnlessAdvanced(Map.of(moved, 1L, current, 1L), List.of(event(current, 1))))
                .isFalse();
        assertThat(store.lock().appendUnlessAdvanced(Map.of(moved, 2L, current, 1L), List.of(event(current, 1))))
                .isTrue();
        assertThat(store.lock().appendUnlessAdvanced(Map.of(current, 2L), List.of()))
                .isTrue();
    }

    @Test
    void theLatestSnapshotIsRead() {
        String id = Ids.next("ten");
        store.engine().appendEvents(event(id, 0), event(id, 1));
        store.engine().storeSnapshot(event(id, 1));

        await().until(
                        () -> store.engine().readSnapshot(id).map(DomainEventMessage::getSequenceNumber),
                        Optional.of(1L)::equals);
    }

    @Test
    void aReaderGetsEachLaterEventOnceAndInOrder() throws InterruptedException {
        String id = Ids.next("ten");
        store.engine().appendEvents(event(id, 0));
        try (BlockingStream<TrackedEventMessage<?>> stream =
                store.events().openStream(store.engine().createHeadToken())) {
            store.lock().appendUnlessAdvanced(Map.of(id, 1L), List.of(event(id, 1), event(id, 2)));
            store.engine().appendEvents(event(id, 3));

            for (long sequence = 1; sequence <= 3; sequence++) {
                assertThat(stream.nextAvailable().getPayload())
                        .isEqualTo(event(id, sequence).getPayload());
            }
            assertThat(stream.hasNextAvailable(300, TimeUnit.MILLISECONDS)).isFalse();
        }
    }
}
