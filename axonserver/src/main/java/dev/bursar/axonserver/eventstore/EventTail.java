package dev.bursar.axonserver.eventstore;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.axonframework.eventhandling.TrackedEventMessage;
import org.axonframework.eventhandling.TrackingEventStream;
import org.axonframework.eventhandling.TrackingToken;
import org.jspecify.annotations.Nullable;

/** Follows the event table from a token, a batch at a time. */
final class EventTail implements TrackingEventStream {
    /** Under load, reading at every commit would spend the database's time on many tiny batches. */
    private static final long MIN_READ_INTERVAL = TimeUnit.MILLISECONDS.toNanos(50);
    /** Finds other nodes' events, which are not announced: that would cost every ledger commit a notification. */
    private static final long MAX_READ_INTERVAL = TimeUnit.MILLISECONDS.toNanos(250);

    private final PostgresStorageEngine engine;
    private final CommitSignal commits;
    private final Deque<TrackedEventMessage<?>> batch = new ArrayDeque<>();
    private @Nullable TrackingToken token;
    private boolean behind = true;
    private long lastRead;
    private long commitsSeen;

    EventTail(PostgresStorageEngine engine, CommitSignal commits, @Nullable TrackingToken token) {
        this.engine = engine;
        this.commits = commits;
        this.token = token;
    }

    /** Looks only at the batch in hand, so that a processor's transaction ends where the batch does. */
    @Override
    public Optional<TrackedEventMessage<?>> peek() {
        return Optional.ofNullable(batch.peek());
    }

    @Override
    public boolean hasNextAvailable(int timeout, TimeUnit unit) throws InterruptedException {
        long deadline = System.nanoTime() + unit.toNanos(timeout);
        while (batch.isEmpty() && (behind || awaitNextRead(deadline))) {
            read();
        }
        return !batch.isEmpty();
    }

    @Override
    public TrackedEventMessage<?> nextAvailable() throws InterruptedException {
        while (batch.isEmpty()) {
            hasNextAvailable(1, TimeUnit.MINUTES);
        }
        return batch.remove();
    }

    @Override
    public void close() {
        batch.clear();
    }

    /** False if the deadline comes first. */
    private boolean awaitNextRead(long deadline) throws InterruptedException {
        long left = deadline - lastRead;
        commits.awaitMoreThan(commitsSeen, lastRead + Math.min(left, MAX_READ_INTERVAL));
        TimeUnit.NANOSECONDS.sleep(lastRead + Math.min(left, MIN_READ_INTERVAL) - System.nanoTime());
        return deadline - System.nanoTime() > 0;
    }

    private void read() {
        commitsSeen = commits.count();
        lastRead = System.nanoTime();
        batch.addAll(
                token == null
                        ? List.of()
                        : commits.recent().after(token.position().orElseThrow()));
        if (batch.isEmpty()) {
            batch.addAll(engine.readBatch(token));
        }
        behind = batch.size() >= PostgresStorageEngine.BATCH_SIZE;
        if (!batch.isEmpty()) {
            token = batch.getLast().trackingToken();
        }
    }
}
