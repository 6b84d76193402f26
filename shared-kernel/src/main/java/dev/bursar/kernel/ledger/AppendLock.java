package dev.bursar.kernel.ledger;

import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The one lock that every writer to the event store holds until it commits, on any node. */
public interface AppendLock {
    /**
     * Runs {@code work} in a transaction that holds the lock, and commits.
     *
     * @param nextSequences for each aggregate about to be used, the sequence number that its next event would get
     * @param work given the aggregates that have that event already, because another node wrote it
     */
    <T> T whileHeld(Map<String, Long> nextSequences, Function<Set<String>, T> work);
}
