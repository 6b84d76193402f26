package dev.bursar.edge.access;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetTenantsOfKeys;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.ListExistingTenants;
import dev.bursar.kernel.tenant.TenantQuery.ListTenantsOfIssuers;
import dev.bursar.kernel.tenant.TenantView;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** Finds the tenant that a key or token may belong to. Anyone can ask this, so it is read in batches, apart from all else. */
public final class TenantFinder implements ChangeFeed.Listener, AutoCloseable {
    private final ChangeFeed changes;
    private final BatchedReads<String, TenantId> keyReads;
    private final BatchedReads<TenantId, TenantId> idReads;
    private final BatchedReads<String, List<TenantView>> issuerReads;

    /** By a secret's hash, which never moves to another tenant. */
    private final Cache<String, TenantId> keys = Directory.bounded(200_000).build();

    /** With the count of changes at which each was unknown. */
    private final Cache<String, Long> unknownKeys = Directory.bounded(10_000).build();

    private final Cache<TenantId, TenantId> ids = Directory.bounded(20_000).build();
    private final Cache<String, Accepting> issuers = Directory.bounded(20_000).build();

    /** Any tenant can take on an issuer or issue a key, so any tenant's change outdates what is known of those. */
    private final AtomicLong changeCount = new AtomicLong();

    private record Accepting(List<TenantView> tenants, long changeCount) {}

    public TenantFinder(Queries queries, ChangeFeed changes) {
        this.changes = changes;
        this.keyReads = new BatchedReads<>("edge-find-key", hashes -> queries.ask(new GetTenantsOfKeys(hashes)));
        this.idReads = new BatchedReads<>(
                "edge-find-tenant",
                named -> queries.ask(new ListExistingTenants(named)).stream()
                        .collect(Collectors.toMap(id -> id, id -> id)));
        this.issuerReads = new BatchedReads<>(
                "edge-find-issuer",
                named -> queries.ask(new ListTenantsOfIssuers(named)).stream()
                        .collect(Collectors.groupingBy(tenant ->
                                requireNonNull(requireNonNull(tenant.jwt()).issuer()))));
    }

    /** Empty if no key has a secret with this hash. */
    Mono<TenantId> ofKey(String sha256, Scheduler loop) {
        Long now = changeCount.get();
        return now.equals(unknownKeys.getIfPresent(sha256)) && changes.isLive()
                ? Mono.empty()
                : find(keys, keyReads, sha256, loop)
                        .switchIfEmpty(Mono.fromRunnable(() -> unknownKeys.put(sha256, now)));
    }

    /** Empty if there is no such tenant. */
    Mono<TenantId> withId(TenantId id, Scheduler loop) {
        return find(ids, idReads, id, loop);
    }

    /** In the order in which they took it on. */
    Mono<List<TenantView>> accepting(String issuer, Scheduler loop) {
        long now = changeCount.get();
        Accepting known = issuers.getIfPresent(issuer);
        if (known != null && known.changeCount() == now && changes.isLive()) {
            return Mono.just(known.tenants());
        }
        return Lookups.await(issuerReads.read(issuer), loop)
                .doOnNext(found -> found.ifPresent(tenants -> issuers.put(issuer, new Accepting(tenants, now))))
                .map(found -> found.orElse(List.of()));
    }

    @Override
    public void tenantChanged(TenantId tenantId) {
        changeCount.incrementAndGet();
    }

    @Override
    public void anythingChanged() {
        changeCount.incrementAndGet();
    }

    private static <K> Mono<TenantId> find(
            Cache<K, TenantId> cache, BatchedReads<K, TenantId> reads, K key, Scheduler loop) {
        return Optional.ofNullable(cache.getIfPresent(key))
                .map(Mono::just)
                .orElseGet(() -> Lookups.await(reads.read(key), loop)
                        .flatMap(Mono::justOrEmpty)
                        .doOnNext(tenantId -> cache.put(key, tenantId)));
    }

    @Override
    public void close() {
        keyReads.close();
        idReads.close();
        issuerReads.close();
    }
}
