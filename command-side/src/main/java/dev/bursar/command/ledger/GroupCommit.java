package dev.bursar.command.ledger;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.ledger.AppendLock;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the commands of several tenants through their loaded ledgers, and appends all the events in one commit. */
public final class GroupCommit {
    private static final Logger LOG = LoggerFactory.getLogger(GroupCommit.class);

    /** Losing a race costs a reload, so a node that shares a ledger with others looks before it decides. */
    private static final Duration CAREFUL_FOR = Duration.ofMinutes(5);

    /** Every writer waits while a commit catches up. A ledger that is further behind is left to the loader. */
    private static final int MAX_CATCH_UP_PER_LEDGER = 1_500;

    private static final int MAX_CATCH_UP_PER_COMMIT = 6_000;

    private final EventStorageEngine store;
    private final AppendLock lock;
    private final Clock clock;
    private final Executor snapshotWriter;
    private long carefulUntilNanos = System.nanoTime();

    sealed interface Result {}

    record Committed() implements Result {}

    record NotCommitted(RuntimeException failure) implements Result {}

    /** The commit has failed, and the store cannot be asked whether it took effect all the same. */
    record InDoubt(RuntimeException failure) implements Result {}

    /** @param snapshotWriter may drop work, since a later snapshot does as well */
    public GroupCommit(EventStorageEngine store, AppendLock lock, Clock clock, Executor snapshotWriter) {
        this.snapshotWriter = snapshotWriter;
        this.store = store;
        this.lock = lock;
        this.clock = clock;
    }

    /** A batch whose ledger turns out to need loading is left undecided, and the others are committed without it. */
    Result commit(List<TenantBatch> batches) {
        Map<String, Long> nextSequences = batches.stream()
                .map(TenantBatch::stream)
                .collect(Collectors.toMap(LedgerStream::id, LedgerStream::nextSequence));
        try {
            if (System.nanoTime() - carefulUntilNanos < 0
                    || !lock.appendUnlessAdvanced(nextSequences, decide(batches))) {
                lock.whileHeld(nextSequences, advanced -> appendCaughtUp(batches, advanced));
            }
            return new Committed();
        } catch (RuntimeException failure) {
            return findOut(batches, nextSequences, failure);
        }
    }

    /** Null if the failure lies in what was read or written. */
    @Nullable
    Refusal outageIn(Throwable failure) {
        return lock.isOutage(failure) ? StoreFailures.refusalOfWrite(failure) : null;
    }

    LedgerLoader newLoader(int maxLoads) {
        return new LedgerLoader(store, maxLoads);
    }

    void probe() {
        lock.probe();
    }

    private Result appendCaughtUp(List<TenantBatch> batches, Set<String> advanced) {
        int budget = MAX_CATCH_UP_PER_COMMIT;
        for (TenantBatch batch : batches) {
            if (advanced.contains(batch.stream().id())) {
                carefulUntilNanos = System.nanoTime() + CAREFUL_FOR.toNanos();
                budget -= batch.catchUp(Math.min(budget, MAX_CATCH_UP_PER_LEDGER));
            }
        }
        store.appendEvents(decide(batches));
        return new Committed();
    }

    /** Only the acknowledgement may have been lost. Taking the lock waits for an append that is still running. */
    private Result findOut(List<TenantBatch> batches, Map<String, Long> nextSequences, RuntimeException failure) {
        List<TenantBatch> written =
                batches.stream().filter(batch -> !batch.events().isEmpty()).toList();
        if (written.isEmpty()) {
            return new NotCommitted(failure);
        }
        try {
            Set<String> advanced = lock.whileHeld(nextSequences, ids -> ids);
            return written.stream()
                            .allMatch(batch -> advanced.contains(batch.stream().id()) && batch.isIn(store))
                    ? new Committed()
                    : new NotCommitted(failure);
        } catch (RuntimeException unanswered) {
            return new InDoubt(failure);
        }
    }

    private List<DomainEventMessage<?>> decide(List<TenantBatch> batches) {
        Instant now = clock.instant();
        List<DomainEventMessage<?>> events = new ArrayList<>();
        for (TenantBatch batch : batches) {
            batch.decide(now);
            events.addAll(batch.events());
        }
        return events;
    }

    /** Separate from the commit, so that callers have their replies first. */
    void snapshotIfDue(LedgerStream stream) {
        stream.snapshotIfDue(clock.instant()).ifPresent(snapshot -> snapshotWriter.execute(() -> save(snapshot)));
    }

    private void save(DomainEventMessage<?> snapshot) {
        try {
            store.storeSnapshot(snapshot);
        } catch (RuntimeException failure) {
            LOG.warn(
                    "Could not save a snapshot of {}; it will load more slowly",
                    snapshot.getAggregateIdentifier(),
                    failure);
        }
    }
}
