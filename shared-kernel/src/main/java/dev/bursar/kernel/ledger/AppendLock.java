package dev.bursar.kernel.ledger;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.axonframework.eventhandling.DomainEventMessage;

/** How writers on any node keep from appending after events that they have not seen. */
public interface AppendLock {
    /**
     * Runs {@code work} in a transaction that keeps other writers out, or fails if one gets in, and commits.
     *
     * @param nextSequences for each aggregate about to be used, the sequence number that its next event would get
     * @param work given the aggregates that have that event already, because another node wrote it
     */
    <T> T whileHeld(Map<String, Long> nextSequences, Function<Set<String>, T> work);

    /** The same in one round trip, for events that are decided already. False, with nothing appended, if any aggregate has moved on. */
    boolean appendUnlessAdvanced(Map<String, Long> nextSequences, List<DomainEventMessage<?>> events);

    /** Throws unless the store would take an append now. It leaves nothing behind. */
    void probe();

    /** Whether a failure is the store's, and not that of what was being written. */
    boolean isOutage(Throwable failure);
}
