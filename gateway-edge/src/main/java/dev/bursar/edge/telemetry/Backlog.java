package dev.bursar.edge.telemetry;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.tenant.TenantId;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Work that no caller waits for. What does not fit, by count or by size, is dropped and counted. A tenant gets at most half of what others leave. */
final class Backlog {
    private static final Logger LOG = LoggerFactory.getLogger(Backlog.class);
    private static final int MOST_WAITING = 10_000;
    private static final int LEAST_SIZE = shareOfHeap() / MOST_WAITING + 1;

    private final String name;
    private final BoundedPool pool;
    private final Map<TenantId, Integer> taken = new HashMap<>();
    private int free = shareOfHeap();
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

    void offer(TenantId tenantId, Excerpt request, Excerpt answer, Runnable work) {
        int size = Math.max(LEAST_SIZE, request.bytes().length + answer.bytes().length);
        if (!take(tenantId, size)) {
            dropped.increment();
        } else if (!pool.offer(() -> run(work, tenantId, size))) {
            giveBack(tenantId, size);
            dropped.increment();
        }
    }

    private synchronized boolean take(TenantId tenantId, int size) {
        if (taken.getOrDefault(tenantId, 0) > free - size) {
            return false;
        }
        taken.merge(tenantId, size, Integer::sum);
        free -= size;
        return true;
    }

    private synchronized void giveBack(TenantId tenantId, int size) {
        taken.merge(tenantId, -size, Integer::sum);
        taken.remove(tenantId, 0);
        free += size;
    }

    void finish() throws InterruptedException {
        pool.finish(Duration.ofSeconds(5));
    }

    private void run(Runnable work, TenantId tenantId, int size) {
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
            giveBack(tenantId, size);
        }
    }
}
