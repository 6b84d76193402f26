package dev.bursar.command.ledger;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerReply;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventsourcing.eventstore.DomainEventStream;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One tenant's part of a commit: the commands at the head of its queue, and what its ledger has decided on them. */
final class TenantBatch {
    private static final Logger LOG = LoggerFactory.getLogger(TenantBatch.class);

    private final TenantQueue queue;
    private final LedgerStream stream;
    private final List<PendingCommand> commands;
    private final List<DomainEventMessage<?>> events = new ArrayList<>();
    private final List<LedgerReply> replies = new ArrayList<>();
    private boolean decided;
    private boolean withdrawn;

    TenantBatch(TenantQueue queue, LedgerStream stream, List<PendingCommand> commands) {
        this.queue = queue;
        this.stream = stream;
        this.commands = commands;
    }

    TenantQueue queue() {
        return queue;
    }

    LedgerStream stream() {
        return stream;
    }

    int size() {
        return commands.size();
    }

    List<DomainEventMessage<?>> events() {
        return events;
    }

    /** A command that the ledger cannot handle fails alone. The tenant's others wait for the next commit. */
    void decide(Instant now) {
        if (decided || withdrawn || stream.state() != LedgerStream.State.CURRENT) {
            return;
        }
        decided = true;
        for (PendingCommand pending : commands) {
            try {
                replies.add(stream.handle(pending.command(), now, events));
            } catch (RuntimeException failure) {
                forgetDecisions();
                withdrawn = true;
                queue.reject(pending, failure);
                return;
            }
        }
    }

    /** For a ledger that another node has moved on. Returns how many events it has read. */
    int catchUp(int maxEvents) {
        forgetDecisions();
        if (stream.state() == LedgerStream.State.UNCOMMITTED) {
            return 0;
        }
        try {
            return stream.catchUp(maxEvents);
        } catch (RuntimeException failure) {
            LOG.debug("Could not catch up on {}, so it is loaded again", stream.id(), failure);
            return 0;
        }
    }

    /** Whether the store has exactly these events. A stamp has the request's id and the time of the decision. */
    boolean isIn(EventStorageEngine store) {
        DomainEventStream stored = store.readEvents(stream.id(), events.get(0).getSequenceNumber());
        return events.stream().allMatch(event -> stored.hasNext() && isSame(event, stored.next()));
    }

    /** @param outage null if trying the same commands again would not help */
    void failed(RuntimeException failure, @Nullable Refusal outage) {
        if (!withdrawn) {
            queue.commitFailed(commands.size(), failure, outage);
        }
    }

    /** Commands that were not decided stay in the queue. Returns how many have had their reply. */
    int committed() {
        if (decided) {
            stream.committed();
            queue.reply(replies, !events.isEmpty());
        }
        return replies.size();
    }

    private void forgetDecisions() {
        decided = false;
        events.clear();
        replies.clear();
    }

    private static boolean isSame(DomainEventMessage<?> sent, DomainEventMessage<?> stored) {
        return sent.getPayloadType().equals(stored.getPayloadType())
                && ((LedgerEvent) sent.getPayload()).stamp().equals(((LedgerEvent) stored.getPayload()).stamp());
    }
}
