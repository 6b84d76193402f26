package dev.bursar.edge.server;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the requests in progress and the memory that their bodies take, and knows when none is left. A tenant gets
 * more of either only while it has less than is still free, so no flood takes more than half of what others leave.
 */
public final class Capacity {
    public static final int MAX_REQUESTS = 20_000;

    private static final String VARIABLE = "BURSAR_MAX_REQUESTS";

    /** A body exists up to three times while it is patched and sent. */
    private final long maxBytes =
            Math.max(2L * RequestBodies.MAX_BYTES, Runtime.getRuntime().maxMemory() / 6);

    private final int maxRequests;
    private final AtomicInteger requests = new AtomicInteger();
    private final AtomicLong bytes = new AtomicLong();

    /** Only of tenants with a request in progress. */
    private final Map<TenantId, Share> shares = new ConcurrentHashMap<>();

    private volatile boolean draining;

    static final class Share {
        private final TenantId tenantId;
        private final AtomicInteger requests = new AtomicInteger();
        private final AtomicLong bytes = new AtomicLong();

        Share(TenantId tenantId) {
            this.tenantId = tenantId;
        }
    }

    public Capacity(Variables variables) {
        String given = variables.get(VARIABLE).orElse(Integer.toString(MAX_REQUESTS));
        maxRequests = given.matches("\\d{1,5}") ? Integer.parseInt(given) : 0;
        if (maxRequests < 2 || maxRequests > MAX_REQUESTS) {
            throw new StartupFailure(VARIABLE + " must be a whole number from 2 to " + MAX_REQUESTS + ".");
        }
    }

    void enter() {
        if (requests.incrementAndGet() > maxRequests) {
            throw Refusal.overloaded();
        }
        if (draining) {
            throw Refusal.retryAfter(
                    Duration.ofSeconds(1), ErrorCode.SHUTTING_DOWN, "This Bursar node is shutting down.");
        }
    }

    /** Counts a request that has entered as this tenant's. */
    Share join(TenantId tenantId) {
        return requireNonNull(shares.compute(tenantId, (id, known) -> {
            Share share = requireNonNullElse(known, new Share(id));
            if (share.requests.get() > maxRequests - requests.get()) {
                throw Refusal.overloaded();
            }
            share.requests.incrementAndGet();
            return share;
        }));
    }

    /** @param ownBytes all that this request has, which alone may be more than a share */
    void take(@Nullable Share share, long moreBytes, long ownBytes) {
        long free = maxBytes - bytes.addAndGet(moreBytes);
        if ((share == null ? 0 : share.bytes.addAndGet(moreBytes) - ownBytes) > free) {
            throw Refusal.overloaded();
        }
    }

    /** Gives back what {@link #enter}, {@link #join} and {@link #take} counted, whether or not they refused. */
    void leave(@Nullable Share share, long takenBytes) {
        if (share != null) {
            share.bytes.addAndGet(-takenBytes);
            shares.compute(share.tenantId, (id, same) -> share.requests.decrementAndGet() == 0 ? null : same);
        }
        bytes.addAndGet(-takenBytes);
        requests.decrementAndGet();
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
