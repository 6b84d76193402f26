package dev.bursar.edge.memory;

import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantId;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The one account of all that requests make this node hold. The more a tenant or a key has, the more it must leave free,
 * so there is always room for one that has little.
 */
public final class MemoryAccount {

    private static final long LARGE_REQUEST_BYTES = 2 * 1024 * 1024;

    private final long limit;
    private final Map<TenantId, Long> ofTenants = new HashMap<>();
    private final Map<Requester, Long> ofKeys = new HashMap<>();
    private volatile long leased;
    private volatile @Nullable Cache cache;

    /** Memory that is given up whenever requests need the room. */
    public interface Cache {

        long bytes();

        void evict(long bytes);
    }

    public MemoryAccount(long limit) {
        this.limit = limit;
    }

    /** The other half is for the node itself, and for the collector to work in. */
    public static MemoryAccount ofHalfTheHeap() {
        return new MemoryAccount(Runtime.getRuntime().maxMemory() / 2);
    }

    public Lease open(Requester requester) {
        return new Lease(this, requester, null, false);
    }

    public void include(Cache evictable) {
        cache = evictable;
    }

    public long limit() {
        return limit;
    }

    public long used() {
        Cache included = cache;
        return leased + (included == null ? 0 : included.bytes());
    }

    /** Evicts what the account has no room for. */
    public void shrinkCache() {
        Cache included = cache;
        long excess = used() - limit;
        if (included != null && excess > 0) {
            included.evict(excess);
        }
    }

    /**
     * A tenant leaves free as much as it holds, up to a sixteenth of the account, and its key as much again. On top of
     * that, a large request leaves as much as the tenant's other requests hold, and the key's once more. So a lone
     * request can have seven eighths, a key's many small ones three quarters, and its many large ones about a third.
     *
     * @param ofRequest what the asking request holds so far
     */
    boolean hasRoom(Requester requester, long ofRequest, long more) {
        long own = ofRequest + more;
        long tenant = ofTenants.getOrDefault(requester.tenantId(), 0L) + more;
        long key = ofKeys.getOrDefault(requester, 0L) + more;
        long forOthers = own > LARGE_REQUEST_BYTES ? (tenant - own) + (key - own) : Math.min(key - own, limit / 8);
        return limit - leased - more >= Math.min(tenant, limit / 16) + Math.min(key, limit / 16) + forOthers;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Leases call it with this account's lock.
    void add(Requester requester, long change) {
        leased += change;
        ofTenants.merge(requester.tenantId(), change, MemoryAccount::sumOrNone);
        ofKeys.merge(requester, change, MemoryAccount::sumOrNone);
    }

    private static @Nullable Long sumOrNone(long held, long change) {
        return held + change == 0 ? null : held + change;
    }
}
