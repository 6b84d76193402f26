package dev.bursar.edge.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.provider.GuardedWeb;
import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.web.WebMessage;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Tenants' JWK sets. One at a URL is fetched again when it is old or lacks a token's key, but only a few times a minute. */
public final class KeySets {
    private static final Duration FRESH_FOR = Duration.ofMinutes(10);

    /** An issuer's outage should not stop calls, but a key that it has withdrawn must not work for ever. */
    private static final Duration USABLE_FOR = Duration.ofHours(6);

    private static final long SHORT_WAIT_SECONDS = 2;

    /** On the admin port each request that waits holds one of the threads that all tenants share. */
    private static final int MAX_BLOCKED_THREADS = 16;

    private final GuardedWeb web;
    private final Clock clock;
    private final Throttle<TenantId> fetches;
    private final Cache<Source, Refresh> fetched = Caffeine.newBuilder()
            .maximumSize(20_000)
            .expireAfterAccess(USABLE_FOR)
            .executor(Runnable::run)
            .build();

    private final Cache<TenantId, Inline> parsed = Directory.bounded(20_000).build();

    /** How long to wait for a fetch that is under way. */
    enum Wait {
        FULL,
        /** Counted from the start of the fetch, so a URL that hangs delays tokens for a few seconds a minute at most. */
        SHORT
    }

    private record Inline(String text, SigningKeys keys) {}

    private record Source(TenantId tenantId, String url) {}

    /** @param fault why the last try failed */
    private record Fetched(SigningKeys keys, Instant at, String fault) {
        static final Fetched NEVER =
                new Fetched(new SigningKeys(Map.of()), Instant.EPOCH, "It was tried too often just now.");
        static final Fetched PENDING = NEVER.failing("It has not answered yet.");

        boolean serves(String keyId, Instant now) {
            return keys.has(keyId) && now.isBefore(at.plus(FRESH_FOR));
        }

        Fetched failing(String cause) {
            return new Fetched(keys, at, cause);
        }
    }

    /** While a fetch is under way, the keys before it go on serving the tokens that they can. */
    private record Refresh(
            Fetched before,
            CompletableFuture<Fetched> result,
            CompletableFuture<Fetched> resultSoon,
            Semaphore threads) {
        static final Refresh NONE = of(Fetched.NEVER, CompletableFuture.completedFuture(Fetched.NEVER));

        static Refresh of(Fetched before, CompletableFuture<Fetched> result) {
            return new Refresh(
                    before,
                    result,
                    result.copy().completeOnTimeout(Fetched.PENDING, SHORT_WAIT_SECONDS, TimeUnit.SECONDS),
                    new Semaphore(MAX_BLOCKED_THREADS));
        }

        CompletableFuture<Fetched> resultFor(Wait wait, Scheduler loop) {
            if (result.isDone()) {
                return result;
            }
            if (loop.equals(Schedulers.immediate()) && !threads.tryAcquire()) {
                return CompletableFuture.completedFuture(Fetched.PENDING);
            }
            return wait == Wait.FULL ? result : resultSoon;
        }
    }

    public KeySets(GuardedWeb web, Clock clock) {
        this.web = web;
        this.clock = clock;
        this.fetches = new Throttle<>(3, Duration.ofMinutes(1), clock);
    }

    Mono<SigningKeys> keysOf(TenantId tenantId, JwtSettings settings, String keyId, Wait wait, Scheduler loop) {
        if (settings.jwksUrl() == null) {
            return Mono.just(inline(tenantId, requireNonNull(settings.jwks())));
        }
        Instant now = clock.instant();
        Refresh latest =
                requireNonNull(fetched.asMap().compute(new Source(tenantId, settings.jwksUrl()), (source, known) -> {
                    Refresh last = requireNonNullElse(known, Refresh.NONE);
                    CompletableFuture<Fetched> result = last.result();
                    return result.isDone() && !result.join().serves(keyId, now) && fetches.admit(tenantId)
                            ? Refresh.of(result.join(), fetch(source.url(), result.join()))
                            : last;
                }));
        if (!latest.result().isDone() && latest.before().serves(keyId, now)) {
            return Mono.just(latest.before().keys());
        }
        return Lookups.await(latest.resultFor(wait, loop), loop).map(result -> {
            if (now.isAfter(result.at().plus(USABLE_FOR))) {
                throw Refusal.retryAfter(
                        Duration.ofSeconds(20),
                        ErrorCode.JWKS_UNAVAILABLE,
                        "Bursar cannot get the tenant's keys from jwks_url. " + result.fault());
            }
            return result.keys();
        });
    }

    private SigningKeys inline(TenantId tenantId, String jwks) {
        Inline known = parsed.getIfPresent(tenantId);
        if (known == null || !known.text().equals(jwks)) {
            known = new Inline(jwks, SigningKeys.parse(jwks).orElseThrow());
            parsed.put(tenantId, known);
        }
        return known.keys();
    }

    private CompletableFuture<Fetched> fetch(String url, Fetched last) {
        return web.exchange(new WebMessage.Request("GET", url, Map.of("accept", "application/json"), new byte[0]))
                .map(answer -> SigningKeys.parse(new String(answer.body(), UTF_8))
                        .filter(keys -> answer.status() == 200)
                        .map(keys -> new Fetched(keys, clock.instant(), Fetched.NEVER.fault()))
                        .orElseGet(
                                () -> last.failing("It answered with status " + answer.status() + " and no JWK set.")))
                .onErrorResume(
                        failure -> Mono.just(last.failing(ErrorReply.of(failure).message())))
                .toFuture();
    }
}
