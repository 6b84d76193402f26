package dev.bursar.axonserver.eventstore;

import java.util.concurrent.TimeUnit;

/** Wakes this node's readers when it has committed events. */
public final class CommitSignal {
    private final RecentEvents recent = new RecentEvents();
    private long commits;

    RecentEvents recent() {
        return recent;
    }

    synchronized void signal() {
        commits++;
        notifyAll();
    }

    synchronized long count() {
        return commits;
    }

    /** Returns when there have been more commits than {@code seen}, or at the deadline. */
    synchronized void awaitMoreThan(long seen, long deadlineNanos) throws InterruptedException {
        while (commits == seen && deadlineNanos - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, deadlineNanos - System.nanoTime());
        }
    }
}
