package dev.bursar.edge.access;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetKeyHolder;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.member.MemberId;
import dev.bursar.kernel.member.MemberQuery.GetMember;
import dev.bursar.kernel.member.MemberView;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.plan.PlatformQuery.GetPlatformSetup;
import dev.bursar.kernel.prompt.PromptQuery.GetPromptVersion;
import dev.bursar.kernel.prompt.PromptVersion;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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
    private final TenantFinder finder;
    private final Lookups authentication;
    private final Lookups lookups;
    private final Catalogue catalogue;
    private final Clock clock;
    private final AtomicLong lastGeneration = new AtomicLong();

    /** Only tenants that exist get one. */
    private final Cache<TenantId, Generation> generations = bounded(20_000).build();

    /** Empty for a secret that a rotation has ended. */
    private final AsyncCache<SecretAt, Optional<KnownKey>> keys =
            bounded(200_000).buildAsync();

    private final AsyncCache<Generation, TenantView> tenants = bounded(20_000).buildAsync();
    private final AsyncCache<Generation, TenantConfig> configs = bounded(20_000).buildAsync();

    private final AsyncCache<Generation, PlatformConfig> platforms = bounded(4).buildAsync();
    private final AsyncCache<MemberAt, Optional<MemberView>> members =
            bounded(100_000).buildAsync();

    private final AsyncCache<PromptAt, Optional<PromptVersion>> prompts =
            bounded(1_000).buildAsync();

    private record PromptAt(Generation generation, String reference) {}

    record Generation(TenantId tenantId, long number) {}

    private record MemberAt(Generation generation, MemberId id) {}

    record KnownKey(KeyHolder holder, Access access) {}

    private record SecretAt(Generation generation, String sha256) {}

    /** @param authentication reads nothing but who a caller is, so that no other read can delay that */
    public Directory(
            Queries queries,
            ChangeFeed changes,
            TenantFinder finder,
            Lookups authentication,
            Lookups lookups,
            Catalogue catalogue,
            Clock clock) {
        this.queries = queries;
        this.changes = changes;
        this.finder = finder;
        this.authentication = authentication;
        this.lookups = lookups;
        this.catalogue = catalogue;
        this.clock = clock;
    }

    Mono<KnownKey> keyWith(String sha256, Scheduler loop) {
        return finder.ofKey(sha256, loop)
                .flatMap(tenantId -> cached(
                        keys,
                        new SecretAt(generationOf(tenantId), sha256),
                        () -> authentication.start(new Requester(tenantId, sha256), () -> readKey(sha256)),
                        loop))
                .flatMap(Mono::justOrEmpty)
                .switchIfEmpty(Mono.error(KeyHolder::unknownKey));
    }

    /** Empty if there is no such tenant. */
    Mono<TenantView> tenant(TenantId id, Scheduler loop) {
        return finder.withId(id, loop)
                .flatMap(found -> cached(
                        tenants,
                        generationOf(id),
                        () -> authentication.start(allKeysOf(id), () -> queries.ask(new GetTenant(id))),
                        loop));
    }

    Mono<Caller> callerWith(Access access, Scheduler loop) {
        TenantId id = access.tenantId();
        return cached(configs, generationOf(id), () -> lookups.start(allKeysOf(id), () -> readConfig(id)), loop)
                .flatMap(config -> cached(
                                platforms,
                                generationOf(TenantId.PLATFORM),
                                () -> lookups.start(allKeysOf(TenantId.PLATFORM), this::readPlatform),
                                loop)
                        .map(platform -> new Caller(access, config, platform)));
    }

    /** Empty if the caller's tenant has no such member. */
    Mono<MemberView> member(Access access, MemberId id, Scheduler loop) {
        return cached(
                        members,
                        new MemberAt(generationOf(access.tenantId()), id),
                        () -> lookups.start(
                                access.requester(), () -> queries.find(new GetMember(access.tenantId(), id))),
                        loop)
                .flatMap(Mono::justOrEmpty);
    }

    /** Empty if the caller's tenant has no such prompt or version. */
    public Mono<PromptVersion> prompt(Access access, String reference, Scheduler loop) {
        return cached(
                        prompts,
                        new PromptAt(generationOf(access.tenantId()), reference),
                        () -> lookups.start(
                                access.requester(),
                                () -> queries.find(new GetPromptVersion(access.tenantId(), reference))),
                        loop)
                .flatMap(Mono::justOrEmpty);
    }

    boolean isCurrent(Generation generation) {
        return changes.isLive() && generation.equals(generations.getIfPresent(generation.tenantId()));
    }

    /** The caller with its tenant's configuration as the database has it now. */
    public Mono<Caller> reread(Access access, Scheduler loop) {
        return lookups.read(
                access.requester(), () -> new Caller(access, readConfig(access.tenantId()), readPlatform()), loop);
    }

    @Override
    public void tenantChanged(TenantId tenantId) {
        Generation outdated = generations.asMap().remove(tenantId);
        if (outdated != null) {
            configs.asMap().remove(outdated);
            tenants.asMap().remove(outdated);
        }
    }

    @Override
    public void anythingChanged() {
        generations.invalidateAll();
    }

    /** What is read after this call is at least as new as the generation. */
    Generation generationOf(TenantId tenantId) {
        return generations.get(tenantId, id -> new Generation(id, lastGeneration.incrementAndGet()));
    }

    /** A read that all of a tenant's keys wait for must not queue behind the reads of whichever asked first. */
    private static Requester allKeysOf(TenantId tenantId) {
        return new Requester(tenantId, "all keys");
    }

    private Optional<KnownKey> readKey(String sha256) {
        try {
            KeyHolder holder = queries.ask(new GetKeyHolder(sha256));
            return Optional.of(new KnownKey(holder, holder.access()));
        } catch (Refusal refusal) {
            if (refusal.code() != ErrorCode.INVALID_API_KEY) {
                throw refusal;
            }
            return Optional.empty();
        }
    }

    private TenantConfig readConfig(TenantId tenantId) {
        return new TenantConfig(queries.ask(new GetTenantSetup(tenantId)), catalogue, clock);
    }

    private PlatformConfig readPlatform() {
        return new PlatformConfig(queries.ask(new GetPlatformSetup()), catalogue, clock);
    }

    private <K, V> Mono<V> cached(AsyncCache<K, V> cache, K key, Supplier<CompletableFuture<V>> read, Scheduler loop) {
        return Lookups.await(changes.isLive() ? cache.get(key, (missing, executor) -> read.get()) : read.get(), loop);
    }

    static Caffeine<Object, Object> bounded(int entries) {
        // With two cores the default executor starts a thread per clean-up.
        return Caffeine.newBuilder()
                .maximumSize(entries)
                .expireAfterAccess(IDLE_LIFETIME)
                .executor(Runnable::run);
    }
}
