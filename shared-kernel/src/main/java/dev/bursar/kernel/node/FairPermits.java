package dev.bursar.kernel.node;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Shares out the right to run among threads that wait for it, as {@link BoundedPool} shares out its own threads. */
public final class FairPermits {
    private final FairQueue queue;
    private int freePermits;
    private int freePlaces;

    /** @param places how many threads may hold a permit or wait for one */
    public FairPermits(int permits, int permitsPerTenant, int places) {
        this.queue = new FairQueue(permitsPerTenant);
        this.freePermits = permits;
        this.freePlaces = places;
    }

    /** Empty if the requester has its share of places, or its turn does not come in time. */
    public Optional<Permit> acquire(Requester requester, Duration longestWait) {
        Permit permit = new Permit(requester);
        synchronized (this) {
            if (freePlaces == 0 || !queue.add(permit.task, freePlaces)) {
                return Optional.empty();
            }
            freePlaces--;
            grantNext();
        }
        return permit.granted
                        .completeOnTimeout(false, longestWait.toMillis(), TimeUnit.MILLISECONDS)
                        .join()
                ? Optional.of(permit)
                : Optional.empty();
    }

    private void grantNext() {
        FairQueue.Task next = freePermits == 0 ? null : queue.start();
        if (next != null) {
            freePermits--;
            next.work().run();
        }
    }

    /** Close it exactly once. */
    public final class Permit implements AutoCloseable {
        private final CompletableFuture<Boolean> granted = new CompletableFuture<>();
        private final FairQueue.Task task;

        private Permit(Requester requester) {
            task = new FairQueue.Task(requester, this::grant);
        }

        /** A thread that has stopped waiting passes its turn on. */
        private void grant() {
            if (!granted.complete(true)) {
                close();
            }
        }

        @Override
        public void close() {
            synchronized (FairPermits.this) {
                queue.finish(task);
                freePermits++;
                freePlaces++;
                grantNext();
            }
        }
    }
}
