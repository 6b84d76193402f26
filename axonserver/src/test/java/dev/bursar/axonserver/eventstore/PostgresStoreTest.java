package dev.bursar.axonserver.eventstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.bursar.axonserver.database.ConnectionPool;
import dev.bursar.axonserver.database.DatabaseAddress;
import dev.bursar.axonserver.embedded.EmbeddedPostgres;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.EventFamilies;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantEvent.TenantCreated;
import dev.bursar.kernel.tenant.TenantId;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.GenericDomainEventMessage;
import org.axonframework.eventhandling.GlobalSequenceTrackingToken;
import org.axonframework.eventhandling.ReplayToken;
import org.axonframework.eventhandling.TrackingToken;
import org.axonframework.eventhandling.tokenstore.TokenStore;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PostgresStoreTest {
    private final CommitSignal commits = new CommitSignal();
    private EmbeddedPostgres postgres;
    private ConnectionPool pool;
    private JdbcClient jdbc;
    private TransactionTemplate transactions;
    private PostgresStorageEngine engine;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        postgres = EmbeddedPostgres.start(folder);
        pool = ConnectionPool.open(postgres.address());
        jdbc = JdbcClient.create(pool);
        transactions = new TransactionTemplate(new JdbcTransactionManager(pool));
        engine = new PostgresStorageEngine(pool, new StoredNameSerializer(EventFamilies.eventTypes()), commits);
    }

    @AfterAll
    void stop() throws IOException {
        pool.close();
        postgres.close();
    }

    private static DomainEventMessage<TenantCreated> event(String id, long sequence) {
        Stamp stamp = new Stamp(new TenantId("ten_a"), Actor.SYSTEM, new RequestId("req_a"), Instant.EPOCH);
        return new GenericDomainEventMessage<>(
                "Tenant", id, sequence, new TenantCreated(stamp, "Ünï \"{,}\" \\ \0 NULL", "unlimited", Mode.BYOK));
    }

    @Test
    void theEmbeddedServerIsDurablePrivateAndNeedsItsPassword() {
        assertThat(Stream.of("fsync", "synchronous_commit", "listen_addresses", "unix_socket_directories")
                        .map(name -> jdbc.sql("select current_setting(?)")
                                .param(name)
                                .query(String.class)
                                .single()))
                .containsExactly("on", "on", "127.0.0.1", "");
        assertThat(jdbc.sql("show server_version").query(String.class).single()).isEqualTo("17.5");
        assertThatThrownBy(() ->
                        new DatabaseAddress(postgres.address().jdbcUrl(), "bursar", new Secret("guess")).connect())
                .hasMessageContaining("password authentication failed");
    }

    @Test
    void eventsComeBackAsTheyWereUnderTheirStoredNames() {
        String id = Ids.next("ten");
        engine.appendEvents(event(id, 0), event(id, 1).withMetaData(Map.of("note", "x")));

        List<? extends DomainEventMessage<?>> read =
                engine.readEvents(id).asStream().toList();

        assertThat(read)
                .extracting(message -> (Object) message.getPayload())
                .containsOnly(event(id, 0).getPayload());
        assertThat(read)
                .extracting(message -> message.getMetaData().get("note"))
                .containsExactly(null, "x");
        assertThat(jdbc.sql("select distinct type || '/' || revision from event where aggregate_id = ?")
                        .param(id)
                        .query(String.class)
                        .single())
                .isEqualTo("TenantCreated/1");
    }

    @Test
    void aReaderDoesNotSkipAnotherWritersEventBetweenTheNodesOwn() throws InterruptedException {
        List<String> ids = Stream.generate(() -> Ids.next("ten")).limit(3).toList();
        AppendLock lock = new PostgresAppendLock(
                pool, transactions, new StoredNameSerializer(EventFamilies.eventTypes()), commits);
        EventTail tail = new EventTail(engine, commits, engine.createHeadToken());

        lock.appendUnlessAdvanced(Map.of(), List.of(event(ids.get(0), 0)));
        engine.appendEvents(event(ids.get(1), 0));
        lock.appendUnlessAdvanced(Map.of(), List.of(event(ids.get(2), 0)));

        for (String id : ids) {
            assertThat(((DomainEventMessage<?>) tail.nextAvailable()).getAggregateIdentifier())
                    .isEqualTo(id);
        }
    }

    @Test
    void aLaterWriterWaitsSoThatNoReaderSkipsASlowCommit() throws Exception {
        String slow = Ids.next("ten");
        String fast = Ids.next("ten");
        EventTail tail = new EventTail(engine, commits, engine.createHeadToken());

        CompletableFuture<Void> later = transactions.execute(status -> {
            engine.appendEvents(event(slow, 0));
            CompletableFuture<Void> append = CompletableFuture.runAsync(() -> engine.appendEvents(event(fast, 0)));
            await().until(() -> jdbc.sql("select count(*) from pg_locks where locktype = 'advisory' and not granted")
                            .query(Long.class)
                            .single()
                    == 1);
            return append;
        });
        later.join();

        assertThat(List.of(
                        tail.nextAvailable().getIdentifier(),
                        tail.nextAvailable().getIdentifier()))
                .containsExactly(slow + "/0", fast + "/0");
    }

    @Test
    void aReaderGetsAnotherNodesEventsAcrossRolledBackPositions() throws InterruptedException {
        String id = Ids.next("ten");
        EventTail tail = new EventTail(engine, new CommitSignal(), engine.createHeadToken());
        assertThat(tail.hasNextAvailable()).isFalse();
        transactions.executeWithoutResult(status -> {
            engine.appendEvents(LongStream.range(0, 11_000)
                    .mapToObj(sequence -> event(id, sequence))
                    .toList());
            status.setRollbackOnly();
        });
        engine.appendEvents(event(id, 0));

        assertThat(tail.hasNextAvailable(10, TimeUnit.SECONDS)).isTrue();
        assertThat(tail.nextAvailable().trackingToken()).isEqualTo(engine.createHeadToken());
    }

    @Test
    void anUnknownSnapshotRevisionIsPassedOverButAnUnknownEventIsNot() {
        String id = Ids.next("ten");
        engine.appendEvents(event(id, 0));
        engine.storeSnapshot(event(id, 5));
        engine.storeSnapshot(event(id, 3));
        assertThat(engine.readSnapshot(id).orElseThrow().getSequenceNumber()).isEqualTo(5);

        for (String table : List.of("event", "snapshot")) {
            jdbc.sql("update " + table + " set revision = '99' where aggregate_id = ?")
                    .param(id)
                    .update();
        }

        assertThat(engine.readSnapshot(id)).isEmpty();
        assertThatThrownBy(() -> engine.readEvents(id).next().getPayload())
                .hasStackTraceContaining("cannot read TenantCreated revision 99");
    }

    @Test
    void theTokenOfARebuildCanBeReadBack() {
        ProjectionTokens tokens = new ProjectionTokens(pool, engine);
        TokenStore store = tokens.newTokenStore();
        TrackingToken replaying =
                ReplayToken.createReplayToken(new GlobalSequenceTrackingToken(9), new GlobalSequenceTrackingToken(4));

        transactions.executeWithoutResult(status -> store.initializeTokenSegments("rebuilt", 1, replaying));

        assertThat(transactions.<TrackingToken>execute(status -> store.fetchToken("rebuilt", 0)))
                .isEqualTo(replaying);
        assertThat(tokens.positionOf("rebuilt")).isEqualTo(4);
    }

    @Test
    void aDatabaseOfALaterVersionIsRefused() {
        jdbc.sql(
                        "insert into flyway_schema_history values (99, '99', 'future', 'SQL', 'V99__future.sql', 1, 'x', now(), 1, true)")
                .update();

        assertThatThrownBy(() -> ConnectionPool.open(postgres.address()))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContaining("earlier version");
    }
}
