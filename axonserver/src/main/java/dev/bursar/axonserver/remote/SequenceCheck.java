package dev.bursar.axonserver.remote;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.ledger.AppendLock;
import io.axoniq.axonserver.connector.AxonServerException;
import io.axoniq.axonserver.connector.impl.StreamClosedException;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;

/** Axon Server has no lock to hold. It refuses a whole append if any event's sequence number is taken, which does as well. */
public record SequenceCheck(EventStorageEngine engine) implements AppendLock {
    public static boolean isConflict(Throwable failure) {
        return Causes.find(failure, StatusRuntimeException.class)
                .filter(remote -> remote.getStatus().getCode() == Status.Code.OUT_OF_RANGE)
                .isPresent();
    }

    public static boolean isFromServer(Throwable failure) {
        return Stream.of(
                        StatusRuntimeException.class,
                        AxonServerException.class,
                        StreamClosedException.class,
                        TimeoutException.class)
                .anyMatch(type -> Causes.find(failure, type).isPresent());
    }

    @Override
    public <T> T whileHeld(Map<String, Long> nextSequences, Function<Set<String>, T> work) {
        return work.apply(advancedAmong(nextSequences, Set.of()));
    }

    /** A ledger that appends nothing would never learn from a refused append that it is behind, so it is asked about. */
    @Override
    public boolean appendUnlessAdvanced(Map<String, Long> nextSequences, List<DomainEventMessage<?>> events) {
        if (!advancedAmong(
                        nextSequences,
                        events.stream()
                                .map(DomainEventMessage::getAggregateIdentifier)
                                .collect(Collectors.toSet()))
                .isEmpty()) {
            return false;
        }
        try {
            engine.appendEvents(events);
            return true;
        } catch (RuntimeException failure) {
            if (isConflict(failure)) {
                return false;
            }
            throw failure;
        }
    }

    /** Axon Server cannot take an event back, so this only reads. */
    @Override
    public void probe() {
        engine.lastSequenceNumberFor("probe");
    }

    /** A lost race too, since what it lost is tried again. */
    @Override
    public boolean isOutage(Throwable failure) {
        return isFromServer(failure);
    }

    private Set<String> advancedAmong(Map<String, Long> nextSequences, Set<String> except) {
        return nextSequences.entrySet().stream()
                .filter(next -> !except.contains(next.getKey())
                        && engine.lastSequenceNumberFor(next.getKey()).orElse(-1L) >= next.getValue())
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }
}
