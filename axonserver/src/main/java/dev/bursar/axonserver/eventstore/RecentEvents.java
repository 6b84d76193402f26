package dev.bursar.axonserver.eventstore;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.GenericTrackedDomainEventMessage;
import org.axonframework.eventhandling.GlobalSequenceTrackingToken;
import org.axonframework.eventhandling.TrackedEventMessage;

/** The ledger events that this node has just committed, so that its own projections need not read and parse them again. */
final class RecentEvents {
    private static final int MOST_EVENTS = 5_000;

    private final Deque<Run> runs = new ArrayDeque<>();
    private int size;

    private record Run(long firstPosition, List<DomainEventMessage<?>> events) {}

    synchronized void add(long lastPosition, List<DomainEventMessage<?>> events) {
        runs.add(new Run(lastPosition - events.size() + 1, events));
        size += events.size();
        while (size > MOST_EVENTS) {
            size -= runs.remove().events().size();
        }
    }

    /** Those that follow a position with no gap, which could hide another writer's events. */
    synchronized List<TrackedEventMessage<?>> after(long position) {
        List<TrackedEventMessage<?>> found = new ArrayList<>();
        long next = position + 1;
        for (Run run : runs) {
            for (long index = next - run.firstPosition();
                    index >= 0 && index < run.events().size();
                    index++) {
                found.add(new GenericTrackedDomainEventMessage<>(
                        new GlobalSequenceTrackingToken(next++), run.events().get((int) index)));
            }
        }
        return found;
    }
}
