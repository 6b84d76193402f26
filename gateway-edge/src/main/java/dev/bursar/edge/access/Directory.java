package dev.bursar.edge.access;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetKeyHolder;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * Keys and tenant configuration, from memory. Entries are filed under their tenant's current generation, and a change
 * starts a new one. So a read that was under way during a change cannot put an old value where it would be found.
 */
public final class Directory implements ChangeFeed.Listener {
    private static final Duration IDLE_LIFETIME = Duration.ofMinutes(10);

    private final Queries queries;
    private final ChangeFeed changes;
    private final Lookups lookups;
    private final Catalogue catalogue;
    private final Clock clock;
    private final AtomicLong lastGeneration = new AtomicLong();
    private final Cache<TenantId, Generation> generations = bounded(20_000).build();
    /** A secret never moves to another tenant. */
    private final AsyncCache<String, TenantId> tenantsOfSecrets =
            bounded(200_000).buildAsync();

    private final AsyncCache<SecretAt, KeyHolder> holders = bounded(200_000).buildAsync();
    private final AsyncCache<Generation, TenantConfig> configs = bounded(20_000).buildAsync();

    private record Generation(TenantId tenantId, long number) {}

    private record SecretAt(Generation generation, String sha256) {}

    public Directory(Queries queries, ChangeFeed changes, Lookups lookups, Catalogue catalogue, Clock clock) {
        this.queries = queries;
        this.changes = changes;
        this.lookups = lookups;
        this.catalogue = catalogue;
        this.clock = clock;
    }

    Mono<Caller> callerWith(String sha256, Scheduler loop) {
        Supplier<KeyHolder> readHolder = () -> queries.ask(new GetKeyHolder(sha256));
        if (!changes.isLive()) {
            return Lookups.await(lookups.start(readHolder), loop).flatMap(holder -> reread(holder, loop));
        }
        return cached(tenantsOfSecrets, sha256, () -> readHolder.get().tenantId(), loop)
                .flatMap(tenantId -> {
                    Generation generation =
                            generations.get(tenantId, id -> new Generation(id, lastGeneration.incrementAndGet()));
                    return cached(holders, new SecretAt(generation, sha256), readHolder, loop)
                            .zipWith(cached(configs, generation, () -> readConfig(tenantId), loop), Caller::new);
                });
    }

    /** The caller with its tenant's configuration as the database has it now. */
    public Mono<Caller> reread(KeyHolder holder, Scheduler loop) {
        return Lookups.await(lookups.start(() -> new Caller(holder, readConfig(holder.tenantId()))), loop);
    }

    @Override
    public void tenantChanged(TenantId tenantId) {
        Generation outdated = generations.asMap().remove(tenantId);
        if (outdated != null) {
            configs.asMap().remove(outdated);
        }
    }

    @Override
    public void anythingChanged() {
        generations.invalidateAll();
    }

    private TenantConfig readConfig(TenantId tenantId) {
        return new TenantConfig(tenantId, queries.ask(new GetTenantSetup(tenantId)), catalogue, clock);
    }

    private <K, V> Mono<V> cached(AsyncCache<K, V> cache, K key, Supplier<V> read, Scheduler loop) {
        return Lookups.await(cache.get(key, (missing, executor) -> lookups.start(read)), loop);
    }

    private static Caffeine<Object, Object> bounded(int entries) {
        // With two cores the default executor starts a thread per clean-up.
        return Caffeine.newBuilder()
                .maximumSize(entries)
                .expireAfterAccess(IDLE_LIFETIME)
                .executor(Runnable::run);
    }
}
