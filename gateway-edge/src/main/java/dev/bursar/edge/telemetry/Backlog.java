package dev.bursar.edge.telemetry;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.Throttle;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Work that no caller waits for. What does not fit, by count or by size, is dropped and counted. */
final class Backlog {
    private static final Logger LOG = LoggerFactory.getLogger(Backlog.class);
    private static final int MOST_WAITING = 10_000;

    private final String name;
    private final BoundedPool pool;
    private final Semaphore bytes = new Semaphore(shareOfHeap());
    private final Counter dropped;
    private final Throttle<String> complaints;

    Backlog(String name, MeterRegistry meters, Clock clock) {
        this.name = name;
        this.pool = new BoundedPool(name, 1, MOST_WAITING);
        this.dropped = meters.counter("bursar.telemetry.dropped", "kind", name);
        this.complaints = new Throttle<>(1, Duration.ofMinutes(1), clock);
    }

    static int shareOfHeap() {
        return (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 20);
    }

    void offer(Excerpt request, Excerpt answer, Runnable work) {
        int size = request.bytes().length + answer.bytes().length;
        if (!bytes.tryAcquire(size)) {
            dropped.increment();
        } else if (!pool.offer(() -> run(work, size))) {
            bytes.release(size);
            dropped.increment();
        }
    }

    void finish() throws InterruptedException {
        pool.finish(Duration.ofSeconds(5));
    }

    private void run(Runnable work, int size) {
        try {
            work.run();
        } catch (RuntimeException failure) {
            dropped.increment();
            // Its message could quote a prompt.
            if (complaints.admit(name)) {
                LOG.warn(
                        "A call's {} is lost: {}",
                        name,
                        failure instanceof Refusal refusal
                                ? refusal.detail()
                                : failure.getClass().getName());
            }
        } finally {
            bytes.release(size);
        }
    }
}
