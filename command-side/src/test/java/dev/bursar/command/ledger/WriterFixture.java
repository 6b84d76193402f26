package dev.bursar.command.ledger;

import static dev.bursar.command.ledger.LedgerFixtures.START;
import static dev.bursar.command.ledger.LedgerFixtures.budget;
import static dev.bursar.command.ledger.LedgerFixtures.reserve;
import static dev.bursar.command.ledger.LedgerFixtures.stamp;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.ledger.LedgerEvent;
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
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.EventMessage;
import org.axonframework.eventsourcing.eventstore.DomainEventStream;
import org.axonframework.eventsourcing.eventstore.inmemory.InMemoryEventStorageEngine;
import org.axonframework.serialization.SerializationException;
import org.junit.jupiter.api.AfterEach;

/** A writer on a store in memory, whose appends and loads a test can hold up or fail. */
abstract class WriterFixture {
    static final List<LimitRule> LIMITS = List.of(budget("bud_a", Period.LIFETIME, 1_000_000));
    static final String LEDGER = "ledger_" + LedgerFixtures.TENANT;
    static final TenantId BROKEN = new TenantId("ten_broken");
    static final TenantId SLOW = new TenantId("ten_slow");
    static final TenantId OTHER = new TenantId("ten_other");

    final List<Integer> appends = new CopyOnWriteArrayList<>();
    final List<Long> replayedFrom = new CopyOnWriteArrayList<>();
    final AtomicInteger acknowledgementsToLose = new AtomicInteger();
    final AtomicInteger locksToFail = new AtomicInteger();
    final Map<String, Long> lastSequences = new ConcurrentHashMap<>();
    final List<String> loads = new CopyOnWriteArrayList<>();
    final CompletableFuture<Void> slowLoad = new CompletableFuture<>();
    volatile CompletableFuture<Void> gate = CompletableFuture.completedFuture(null);
    volatile Consumer<List<? extends EventMessage<?>>> beforeAppend = events -> {};
    final InMemoryEventStorageEngine store = new InMemoryEventStorageEngine() {
        @Override
        public void appendEvents(List<? extends EventMessage<?>> events) {
            beforeAppend.accept(events);
            super.appendEvents(events);
            events.stream()
                    .map(event -> (DomainEventMessage<?>) event)
                    .forEach(event -> lastSequences.put(event.getAggregateIdentifier(), event.getSequenceNumber()));
            if (!events.isEmpty()) {
                appends.add(events.size());
            }
            gate.join();
            if (acknowledgementsToLose.getAndDecrement() > 0) {
                throw sql("08006");
            }
        }

        @Override
        public Optional<DomainEventMessage<?>> readSnapshot(String id) {
            loads.add(id);
            if (id.endsWith(SLOW.value())) {
                slowLoad.join();
            }
            return super.readSnapshot(id);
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
    LedgerWriter writer = newWriter();

    LedgerWriter newWriter() {
        AppendLock lock = new AppendLock() {
            @Override
            public <T> T whileHeld(Map<String, Long> nextSequences, Function<Set<String>, T> work) {
                if (locksToFail.getAndDecrement() > 0) {
                    throw sql("08006");
                }
                return work.apply(advancedAmong(nextSequences));
            }

            @Override
            public boolean appendUnlessAdvanced(Map<String, Long> nextSequences, List<DomainEventMessage<?>> events) {
                if (!advancedAmong(nextSequences).isEmpty()) {
                    return false;
                }
                store.appendEvents(events);
                return true;
            }

            @Override
            public void probe() {
                beforeAppend.accept(List.of());
            }

            @Override
            public boolean isOutage(Throwable failure) {
                return Causes.find(failure, SQLException.class).isPresent() && !StoreFailures.isBadData(failure);
            }
        };
        Clock clock = new Clock() {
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
        };
        return new LedgerWriter(new GroupCommit(store, lock, clock, Runnable::run), 2_000, new SimpleMeterRegistry());
    }

    Set<String> advancedAmong(Map<String, Long> nextSequences) {
        return nextSequences.keySet().stream()
                .filter(id -> lastSequences.getOrDefault(id, -1L) >= nextSequences.get(id))
                .collect(Collectors.toSet());
    }

    static RuntimeException sql(String state) {
        return new IllegalStateException(new SQLException("failed", state));
    }

    static Stamp stampOf(TenantId tenantId) {
        return new Stamp(tenantId, Actor.SYSTEM, RequestId.random(), START);
    }

    CompletableFuture<LedgerReply> reserveFor(TenantId tenantId) {
        return writer.send(reserve(stampOf(tenantId), 1, LIMITS));
    }

    /** What is sent meanwhile arrives during one commit. */
    <T> T duringOneCommit(Supplier<T> sending) {
        CompletableFuture<Void> entered = new CompletableFuture<>();
        CompletableFuture<Void> released = new CompletableFuture<>();
        gate = released;
        Consumer<List<? extends EventMessage<?>>> usual = beforeAppend;
        beforeAppend = usual.andThen(events -> entered.complete(null));
        reserveFor(new TenantId("ten_gate"));
        entered.join();
        beforeAppend = usual;
        T sent = sending.get();
        released.complete(null);
        return sent;
    }

    static boolean hasEvent(List<? extends EventMessage<?>> events, Predicate<Stamp> stamp) {
        return events.stream().anyMatch(event -> stamp.test(((LedgerEvent) event.getPayload()).stamp()));
    }

    @AfterEach
    void stop() throws InterruptedException {
        slowLoad.complete(null);
        writer.stop();
    }
}
