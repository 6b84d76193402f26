package dev.bursar.edge.server;

import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Bounds the requests in progress, their memory and their heavy work, and knows when no request is left. */
public final class Capacity implements AutoCloseable {
    public static final int MAX_REQUESTS = 20_000;
    private static final String VARIABLE = "BURSAR_MAX_REQUESTS";

    private static final int MAX_BYTES_ON_LOOP = 128 * 1024;

    /** Stands for every request whose key is not known yet. */
    static final Requester ANONYMOUS = new Requester(TenantId.PLATFORM, "anonymous");

    private final int maxRequests;
    private final MemoryAccount memory;
    private final AtomicInteger requests = new AtomicInteger();
    private final Map<TenantId, Integer> ofTenants = new HashMap<>();
    private final Map<Requester, Integer> ofKeys = new HashMap<>();
    private final BoundedPool workers;
    private volatile boolean draining;

    public Capacity(Variables variables, MemoryAccount memory) {
        String given = variables.get(VARIABLE).orElse(Integer.toString(MAX_REQUESTS));
        maxRequests = given.matches("\\d{1,5}") ? Integer.parseInt(given) : 0;
        if (maxRequests < 2 || maxRequests > MAX_REQUESTS) {
            throw new StartupFailure(VARIABLE + " must be a whole number from 2 to " + MAX_REQUESTS + ".");
        }
        this.memory = memory;
        // One tenant never has every thread, so there must be two.
        this.workers =
                new BoundedPool("compute", Math.max(2, Runtime.getRuntime().availableProcessors()), 3 * MAX_REQUESTS);
    }

    void enter() {
        if (requests.incrementAndGet() > maxRequests) {
            throw Refusal.overloaded();
        }
        if (draining) {
            throw Shutdown.refusal();
        }
    }

    /** Counts a request that has entered as this key's. A key gets half of the places that others leave, and a tenant two thirds. */
    synchronized void join(Requester requester) {
        int free = maxRequests - requests.get();
        if (ofKeys.getOrDefault(requester, 0) > free || ofTenants.getOrDefault(requester.tenantId(), 0) > 2 * free) {
            throw Refusal.overloaded();
        }
        ofKeys.merge(requester, 1, Integer::sum);
        ofTenants.merge(requester.tenantId(), 1, Integer::sum);
    }

    /** Gives back what {@link #enter} counted, whether or not it refused, and what {@link #join} did. */
    synchronized void leave(@Nullable Requester joined) {
        if (joined != null) {
            ofKeys.computeIfPresent(joined, (same, count) -> count == 1 ? null : count - 1);
            ofTenants.computeIfPresent(joined.tenantId(), (same, count) -> count == 1 ? null : count - 1);
        }
        requests.decrementAndGet();
    }

    public int maxRequests() {
        return maxRequests;
    }

    public Lease openLease(Requester requester) {
        return memory.open(requester);
    }

    /** Whether work on this much would hold up an event loop's other connections. */
    static boolean isHeavy(long bytes) {
        return bytes > MAX_BYTES_ON_LOOP;
    }

    /**
     * Runs work under a lease: at once if the bytes are few, and else in its requester's turn on another thread. Work that is
     * cancelled before its turn is not run.
     */
    public <T> Mono<T> compute(Lease lease, long bytes, Supplier<T> work) {
        if (!isHeavy(bytes)) {
            return Mono.fromSupplier(() -> lease.call(work));
        }
        return Mono.fromFuture(() ->
                        CompletableFuture.supplyAsync(() -> lease.call(work), workers.sharedBy(lease.requester())))
                .onErrorMap(RejectedExecutionException.class, full -> Refusal.overloaded());
    }

    @Override
    public void close() {
        workers.close();
    }

    int inProgress() {
        return requests.get();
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
