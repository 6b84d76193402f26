package dev.bursar.command.ledger;

import static dev.bursar.command.ledger.LedgerFixtures.START;
import static dev.bursar.command.ledger.LedgerFixtures.budget;
import static dev.bursar.command.ledger.LedgerFixtures.reserve;
import static dev.bursar.command.ledger.LedgerFixtures.settle;
import static dev.bursar.command.ledger.LedgerFixtures.stamp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.EventMessage;
import org.axonframework.eventsourcing.eventstore.DomainEventStream;
import org.axonframework.eventsourcing.eventstore.inmemory.InMemoryEventStorageEngine;
import org.axonframework.serialization.SerializationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Faults that a real database cannot be made to have on cue. The application's tests run the writer on PostgreSQL. */
class LedgerWriterTest {
    private static final List<LimitRule> LIMITS = List.of(budget("bud_a", Period.LIFETIME, 1_000_000));
    private static final String LEDGER = "ledger_" + LedgerFixtures.TENANT;
    private static final TenantId BROKEN = new TenantId("ten_broken");

    private final List<Integer> appends = new CopyOnWriteArrayList<>();
    private final List<Long> replayedFrom = new CopyOnWriteArrayList<>();
    private final AtomicInteger acknowledgementsToLose = new AtomicInteger();
    private final InMemoryEventStorageEngine store = new InMemoryEventStorageEngine() {
        @Override
        public void appendEvents(List<? extends EventMessage<?>> events) {
            super.appendEvents(events);
            appends.add(events.size());
            if (acknowledgementsToLose.getAndDecrement() > 0) {
                throw new IllegalStateException(new SQLException("connection reset", "08006"));
            }
        }

        @Override
        public DomainEventStream readEvents(String id, long firstSequence) {
            if (id.endsWith(BROKEN.value())) {
                throw new SerializationException("unreadable");
            }
            replayedFrom.add(firstSequence);
            return super.readEvents(id, firstSequence);
        }
    };
    private LedgerWriter writer = newWriter();

    private LedgerWriter newWriter() {
        AppendLock onlyNode = new AppendLock() {
            @Override
            public <T> T whileHeld(Map<String, Long> nextSequences, Function<Set<String>, T> work) {
                return work.apply(Set.of());
            }

            @Override
            public boolean appendUnlessAdvanced(Map<String, Long> nextSequences, List<DomainEventMessage<?>> events) {
                store.appendEvents(events);
                return true;
            }

            @Override
            public boolean isOutage(Throwable failure) {
                return failure.getCause() instanceof SQLException;
            }
        };
        return new LedgerWriter(
                new GroupCommit(
                        store,
                        onlyNode,
                        new Clock() {
                            @Override
                            public Instant instant() {
                                return START.plusMillis(appends.size());
                            }

                            @Override
                            public ZoneId getZone() {
                                return ZoneOffset.UTC;
                            }

                            @Override
                            public Clock withZone(ZoneId zone) {
                                return this;
                            }
                        },
                        Runnable::run),
                2_000,
                new SimpleMeterRegistry());
    }

    @AfterEach
    void stop() throws InterruptedException {
        writer.stop();
    }

    @Test
    void everythingThatWaitsIsOneAppendWhateverItsTenant() {
        List<CompletableFuture<LedgerReply>> replies = IntStream.range(0, 50)
                .mapToObj(call -> new Stamp(new TenantId("ten_" + call % 5), Actor.SYSTEM, RequestId.random(), START))
                .map(stamp -> writer.send(reserve(stamp, 1, LIMITS)))
                .toList();

        writer.start();

        assertThat(replies).map(CompletableFuture::join).hasOnlyElementsOfType(LedgerReply.Accepted.class);
        assertThat(appends).containsExactly(50);
    }

    @Test
    void aCommitWhoseAcknowledgementIsLostIsNotBookedTwice() {
        writer.start();
        acknowledgementsToLose.set(1);
        assertThat(writer.send(reserve(stamp(1), 10, LIMITS)).join()).isInstanceOf(LedgerReply.Accepted.class);
        acknowledgementsToLose.set(3);
        writer.send(settle(stamp(1), 7)).join();

        assertThat(store.readEvents(LEDGER)
                        .asStream()
                        .map(message -> message.getPayloadType().getSimpleName()))
                .containsExactly("UsageReserved", "UsageSettled");
    }

    @Test
    void oneUnreadableLedgerFailsNoOtherTenant() {
        CompletableFuture<LedgerReply> before = writer.send(reserve(stamp(1), 1, LIMITS));
        CompletableFuture<LedgerReply> broken =
                writer.send(reserve(new Stamp(BROKEN, Actor.SYSTEM, RequestId.random(), START), 1, LIMITS));
        CompletableFuture<LedgerReply> after = writer.send(reserve(stamp(2), 1, LIMITS));

        writer.start();

        assertThat(List.of(before.join(), after.join())).hasOnlyElementsOfType(LedgerReply.Accepted.class);
        assertThatThrownBy(broken::join).hasCauseInstanceOf(Refusal.class);
    }

    @Test
    void aLongHistoryIsLoadedFromItsSnapshot() throws InterruptedException {
        writer.start();
        for (int call = 0; call < 5_000; call++) {
            writer.send(reserve(stamp(call), 1, LIMITS));
            writer.send(settle(stamp(call), 1)).join();
        }
        writer.stop();
        writer = newWriter();
        writer.start();

        LedgerReply.Refused refused = (LedgerReply.Refused)
                writer.send(reserve(stamp(-1), 1_000_000, LIMITS)).join();

        assertThat(refused.limits().get(0).tally().used()).isEqualTo(5_000);
        assertThat(replayedFrom.get(replayedFrom.size() - 1)).isGreaterThan(7_500);
    }
}
