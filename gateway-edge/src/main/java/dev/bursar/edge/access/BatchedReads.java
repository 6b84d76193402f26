package dev.bursar.edge.access;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.PriorityThread;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/**
 * Answers all who are waiting with one query, on one thread. Callers who have proved nothing yet cannot be given turns,
 * since a flood looks like many of them. This way a flood makes the query larger, and the wait no longer than two queries.
 */
final class BatchedReads<K, V> implements AutoCloseable {
    private static final int MAX_BATCH = 2_000;
    private static final int MAX_WAITING = 20_000;

    private final Function<List<K>, Map<K, V>> query;
    private final BoundedPool thread;
    private final Queue<Waiter<K, V>> waiting = new ConcurrentLinkedQueue<>();
    private final Semaphore room = new Semaphore(MAX_WAITING);
    private final AtomicBoolean scheduled = new AtomicBoolean();

    private record Waiter<K, V>(K key, CompletableFuture<Optional<V>> result) {}

    /** @param query leaves out the keys that have no value */
    BatchedReads(String name, Function<List<K>, Map<K, V>> query) {
        this.query = query;
        this.thread = new BoundedPool(name, 1, 1, PriorityThread::new);
    }

    /** The query starts after this call, so it sees all that was committed before. */
    CompletableFuture<Optional<V>> read(K key) {
        if (!room.tryAcquire()) {
            return CompletableFuture.failedFuture(Refusal.overloaded());
        }
        CompletableFuture<Optional<V>> result = new CompletableFuture<>();
        waiting.add(new Waiter<>(key, result));
        schedule();
        return Lookups.timeLimited(result);
    }

    private void schedule() {
        if (scheduled.compareAndSet(false, true) && !thread.offer(this::readBatch)) {
            scheduled.set(false);
        }
    }

    private void readBatch() {
        scheduled.set(false);
        List<Waiter<K, V>> batch = nextBatch();
        if (!waiting.isEmpty()) {
            schedule();
        }
        if (batch.isEmpty()) {
            return;
        }
        try {
            Map<K, V> found =
                    query.apply(batch.stream().map(Waiter::key).distinct().toList());
            batch.forEach(waiter -> waiter.result().complete(Optional.ofNullable(found.get(waiter.key()))));
        } catch (RuntimeException failure) {
            batch.forEach(waiter -> waiter.result().completeExceptionally(failure));
        }
    }

    /** Without those that have timed out, so an outage leaves no backlog. */
    private List<Waiter<K, V>> nextBatch() {
        List<Waiter<K, V>> batch = new ArrayList<>();
        while (batch.size() < MAX_BATCH && !waiting.isEmpty()) {
            Waiter<K, V> waiter = waiting.remove();
            room.release();
            if (!waiter.result().isDone()) {
                batch.add(waiter);
            }
        }
        return batch;
    }

    @Override
    public void close() {
        thread.close();
    }
}
