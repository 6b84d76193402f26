package dev.bursar.edge.server;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the requests in progress and the memory that their bodies take, and knows when none is left. */
public final class Capacity {
    public static final int MAX_REQUESTS = 20_000;

    /** A body exists up to three times while it is patched and sent. */
    private final long maxBytes =
            Math.max(2L * RequestBodies.MAX_BYTES, Runtime.getRuntime().maxMemory() / 6);

    private final AtomicInteger requests = new AtomicInteger();
    private final AtomicLong bytes = new AtomicLong();
    private volatile boolean draining;

    void enter() {
        if (requests.incrementAndGet() > MAX_REQUESTS) {
            throw Refusal.overloaded();
        }
        if (draining) {
            throw Refusal.retryAfter(
                    Duration.ofSeconds(1), ErrorCode.SHUTTING_DOWN, "This Bursar node is shutting down.");
        }
    }

    void take(long moreBytes) {
        if (bytes.addAndGet(moreBytes) > maxBytes) {
            throw Refusal.overloaded();
        }
    }

    /** Gives back what {@link #enter} and {@link #take} counted, whether or not they refused. */
    void leave(long takenBytes) {
        bytes.addAndGet(-takenBytes);
        requests.decrementAndGet();
    }

    boolean isDraining() {
        return draining;
    }

    /** Refuses new requests, and waits for those in progress. */
    void drain(Duration longest) throws InterruptedException {
        draining = true;
        long deadline = System.nanoTime() + longest.toNanos();
        while (requests.get() > 0 && deadline - System.nanoTime() > 0) {
            Thread.sleep(20);
        }
    }
}
