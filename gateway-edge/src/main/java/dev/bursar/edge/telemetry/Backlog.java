package dev.bursar.edge.telemetry;

import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.Requester;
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
    private final MemoryAccount memory;
    private final BoundedPool pool;
    private final Map<TenantId, Integer> taken = new HashMap<>();
    private int free = shareOfHeap();
    private final Counter dropped;
    private final Throttle<String> complaints;

    Backlog(String name, MemoryAccount memory, MeterRegistry meters, Clock clock) {
        this.memory = memory;
        this.name = name;
        this.pool = new BoundedPool(name, 1, MOST_WAITING);
        this.dropped = meters.counter("bursar.telemetry.dropped", "kind", name);
        this.complaints = new Throttle<>(1, Duration.ofMinutes(1), clock);
    }

    /** It is charged to the memory account too, but must not crowd calls out of that. */
    private static int shareOfHeap() {
        return (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 20);
    }

    void offer(TenantId tenantId, Excerpt request, Excerpt answer, Runnable work) {
        int size = Math.max(LEAST_SIZE, request.bytes().length + answer.bytes().length);
        if (!take(tenantId, size)) {
            dropped.increment();
            return;
        }
        Lease lease = memory.open(new Requester(tenantId, name));
        Runnable done = () -> {
            lease.close();
            giveBack(tenantId, size);
        };
        if (!lease.tryTake(size) || !pool.offer(() -> run(work, done))) {
            done.run();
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

    private void run(Runnable work, Runnable done) {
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
            done.run();
        }
    }
}
