package dev.bursar.command.reference;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.command.vendor.SecretManager;
import dev.bursar.command.vendor.VendorFailures;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.reference.AuthConfig;
import dev.bursar.kernel.reference.ExternalKey;
import dev.bursar.kernel.reference.ManagerType;
import dev.bursar.kernel.reference.SecretManagers;
import dev.bursar.kernel.reference.SecretReferenceId;
import dev.bursar.kernel.reference.SecretReferenceView;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/** Calls that need one secret at the same time share one fetch. Fetches have threads of their own, of which no tenant can take all. */
public final class FetchedSecrets implements SecretManagers, AutoCloseable {
    private static final Duration LIFETIME = Duration.ofMinutes(5);
    private static final Duration FAILURE_LIFETIME = Duration.ofSeconds(5);
    private static final long LONGEST_WAIT_SECONDS = 15;
    private static final int THREADS = 64;
    private static final int THREADS_PER_TENANT = 16;

    private final Function<ManagerType, SecretManager> managers;
    private final SecretReader vault;
    private final Clock clock;
    private final Map<TenantId, Integer> running = new ConcurrentHashMap<>();
    private final BoundedPool threads = new BoundedPool("secret-fetch", THREADS, 0);
    private final Cache<Source, Fetch> fetches = Caffeine.newBuilder()
            .maximumSize(20_000)
            .expireAfterWrite(LIFETIME)
            .scheduler(com.github.benmanes.caffeine.cache.Scheduler.systemScheduler())
            .executor(Runnable::run)
            .build();

    private record Source(SecretReferenceId id, long version) {
        static Source of(SecretReferenceView reference) {
            return new Source(reference.id(), reference.version());
        }
    }

    private record Fetch(Instant startedAt, CompletableFuture<Secret> result) {
        boolean isCurrentAt(Instant now) {
            return !result.isDone()
                    || now.isBefore(startedAt.plus(result.isCompletedExceptionally() ? FAILURE_LIFETIME : LIFETIME));
        }
    }

    public FetchedSecrets(Function<ManagerType, SecretManager> managers, SecretReader vault, Clock clock) {
        this.managers = managers;
        this.vault = vault;
        this.clock = clock;
    }

    @Override
    public CompletableFuture<Secret> fetch(ExternalKey key) {
        return key.parts().stream()
                .map(part -> whole(key.tenant(), part.reference()).thenApply(secret -> SecretValues.pick(secret, part)))
                .reduce((first, second) ->
                        first.thenCombine(second, (one, other) -> new Secret(one.reveal() + ":" + other.reveal())))
                .orElseThrow();
    }

    @Override
    public void forget(ExternalKey key) {
        key.parts().forEach(part -> fetches.invalidate(Source.of(part.reference())));
    }

    @Override
    public void close() {
        threads.close();
    }

    private CompletableFuture<Secret> whole(TenantView tenant, SecretReferenceView reference) {
        Instant now = clock.instant();
        try {
            reference.auth().method().requireAllowedFor(tenant);
            Fetch known = fetches.getIfPresent(Source.of(reference));
            return (known != null && known.isCurrentAt(now)
                            ? known
                            : requireNonNull(fetches.asMap()
                                    .compute(
                                            Source.of(reference),
                                            (source, last) -> last != null && last.isCurrentAt(now)
                                                    ? last
                                                    : new Fetch(now, start(tenant.id(), reference)))))
                    .result();
        } catch (Refusal refusal) {
            return CompletableFuture.failedFuture(refusal);
        }
    }

    private CompletableFuture<Secret> start(TenantId tenantId, SecretReferenceView reference) {
        Runnable leave = () -> running.computeIfPresent(tenantId, (id, count) -> count == 1 ? null : count - 1);
        try {
            if (running.merge(tenantId, 1, Integer::sum) > THREADS_PER_TENANT) {
                throw new RejectedExecutionException();
            }
            return CompletableFuture.supplyAsync(() -> read(tenantId, reference), threads)
                    .whenComplete((secret, failure) -> leave.run())
                    .copy()
                    .orTimeout(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS)
                    .exceptionallyCompose(failure -> CompletableFuture.failedFuture(
                            failure instanceof TimeoutException
                                    ? SecretValues.unavailable(reference, "its manager did not answer in time")
                                    : failure));
        } catch (RejectedExecutionException busy) {
            leave.run();
            throw Refusal.overloaded();
        }
    }

    private Secret read(TenantId tenantId, SecretReferenceView reference) {
        AuthConfig auth = AuthConfig.from(vault.open(reference.authRef(tenantId)));
        SecretManager manager = managers.apply(reference.auth().method().manager());
        try {
            return manager.read(
                    tenantId,
                    reference.auth().method(),
                    auth,
                    reference.settings().secretPath());
        } catch (RuntimeException failure) {
            throw SecretValues.unavailable(reference, manager.name() + " " + VendorFailures.describe(failure));
        }
    }
}
