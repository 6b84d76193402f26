package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.kernel.ledger.AppendLock;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a batch of commands, for any tenants, through their ledgers and appends all the events in one commit. */
public final class GroupCommit {
    private static final Logger LOG = LoggerFactory.getLogger(GroupCommit.class);

    /** Losing a race costs a reload, so a node that shares a ledger with others looks before it decides. */
    private static final Duration CAREFUL_FOR = Duration.ofMinutes(5);

    private final EventStorageEngine store;
    private final AppendLock lock;
    private final Clock clock;
    private final Cache<TenantId, LedgerStream> cache = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterAccess(Duration.ofMinutes(30))
            .build();

    private final Executor snapshotWriter;
    private long carefulUntilNanos = System.nanoTime();

    /** @param snapshotWriter may drop work, since a later snapshot does as well */
    public GroupCommit(EventStorageEngine store, AppendLock lock, Clock clock, Executor snapshotWriter) {
        this.snapshotWriter = snapshotWriter;
        this.store = store;
        this.lock = lock;
        this.clock = clock;
    }

    /** Returns a reply per command, in order. If it throws, either all the events were committed or none. */
    List<LedgerReply> commit(List<LedgerCommand> commands) {
        try {
            Optional<List<LedgerReply>> quick =
                    System.nanoTime() - carefulUntilNanos >= 0 ? commitOnTrust(commands) : Optional.empty();
            return quick.orElseGet(() -> commitCaughtUp(commands));
        } catch (RuntimeException | Error failure) {
            evict(commands);
            throw failure;
        }
    }

    boolean isOutage(Throwable failure) {
        return lock.isOutage(failure);
    }

    /** Decides on the ledgers as they are cached. Empty if another node has moved one of them on. */
    private Optional<List<LedgerReply>> commitOnTrust(List<LedgerCommand> commands) {
        Batch batch = new Batch(commands);
        if (lock.appendUnlessAdvanced(batch.nextSequences, batch.decide())) {
            return Optional.of(batch.replies);
        }
        evict(commands);
        beCareful();
        return Optional.empty();
    }

    private List<LedgerReply> commitCaughtUp(List<LedgerCommand> commands) {
        // Loaded before the lock is taken, so that other nodes wait only for a short catching up.
        Batch batch = new Batch(commands);
        return lock.whileHeld(batch.nextSequences, advanced -> {
            if (!advanced.isEmpty()) {
                beCareful();
            }
            batch.streams.values().stream()
                    .filter(stream -> advanced.contains(stream.id()))
                    .forEach(LedgerStream::catchUp);
            store.appendEvents(batch.decide());
            return batch.replies;
        });
    }

    private void beCareful() {
        carefulUntilNanos = System.nanoTime() + CAREFUL_FOR.toNanos();
    }

    private void evict(List<LedgerCommand> commands) {
        commands.forEach(command -> cache.invalidate(command.stamp().tenantId()));
    }

    /** Separate from the commit, so that callers have their replies first. */
    void snapshotIfDue(TenantId tenantId) {
        Optional.ofNullable(cache.getIfPresent(tenantId))
                .flatMap(stream -> stream.snapshotIfDue(clock.instant()))
                .ifPresent(snapshot -> snapshotWriter.execute(() -> save(snapshot, tenantId)));
    }

    private void save(DomainEventMessage<?> snapshot, TenantId tenantId) {
        try {
            store.storeSnapshot(snapshot);
        } catch (RuntimeException failure) {
            LOG.warn("Could not save a snapshot of {}'s ledger; it will load more slowly", tenantId, failure);
        }
    }

    private LedgerStream load(TenantId tenantId) {
        return cache.get(tenantId, id -> new LedgerStream(id, store));
    }

    private final class Batch {
        private final List<LedgerCommand> commands;
        private final Map<TenantId, LedgerStream> streams = new HashMap<>();
        private final Map<String, Long> nextSequences = new HashMap<>();
        private final List<LedgerReply> replies = new ArrayList<>();

        Batch(List<LedgerCommand> commands) {
            this.commands = commands;
            for (LedgerCommand command : commands) {
                LedgerStream stream = streams.computeIfAbsent(command.stamp().tenantId(), GroupCommit.this::load);
                nextSequences.put(stream.id(), stream.nextSequence());
            }
        }

        List<DomainEventMessage<?>> decide() {
            Instant now = clock.instant();
            List<DomainEventMessage<?>> messages = new ArrayList<>();
            for (LedgerCommand command : commands) {
                replies.add(
                        requireNonNull(streams.get(command.stamp().tenantId())).handle(command, now, messages));
            }
            return messages;
        }
    }
}
