package dev.bursar.edge.access;

import com.github.benmanes.caffeine.cache.Cache;
import dev.bursar.edge.access.TokenSignatures.NotSigned;
import dev.bursar.edge.access.TokenSignatures.Result;
import dev.bursar.edge.access.TokenSignatures.Signed;
import dev.bursar.edge.access.TokenSignatures.Unknown;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.Audiences;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * Finds a token's tenant and has it verified. The result is remembered until the token expires, its tenant changes, or
 * the tenants that it may be meant for do.
 */
public final class TokenChecks {
    /** So that a signing key that was withdrawn stops working for tokens in memory too. */
    private static final Duration LONGEST_TRUST = Duration.ofMinutes(5);

    /** While another tenant's keys are unknown, the token may yet turn out to fit both. */
    private static final Duration TRUST_IN_DOUBT = Duration.ofSeconds(2);

    private final Directory directory;
    private final TenantFinder finder;
    private final TokenSignatures signatures;
    private final Lookups authentication;
    private final TokenRights rights;
    private final TokenDenials denials;
    private final Clock clock;
    private final Cache<String, Verified> verified = Directory.bounded(100_000).build();

    /** The claims that say whom a token is meant for. */
    private record Addressee(@Nullable TenantId named, String issuer, List<String> audiences) {
        static Addressee of(Token token) {
            return token.text("bursar_tenant", "portkey_oid", "organisation_id")
                    .map(id -> new Addressee(new TenantId(id), "", List.of()))
                    .orElseGet(() -> new Addressee(null, token.text("iss").orElse(""), token.audiences()));
        }
    }

    private record TenantVersion(TenantId id, long version) {
        static List<TenantVersion> of(List<TenantView> tenants) {
            return tenants.stream()
                    .map(tenant -> new TenantVersion(tenant.id(), tenant.version()))
                    .toList();
        }
    }

    private record Verified(
            Access access,
            Directory.Generation generation,
            Instant until,
            Addressee addressee,
            List<TenantVersion> candidates) {}

    public TokenChecks(
            Directory directory,
            TenantFinder finder,
            TokenSignatures signatures,
            Lookups authentication,
            TokenRights rights,
            TokenDenials denials,
            Clock clock) {
        this.directory = directory;
        this.finder = finder;
        this.signatures = signatures;
        this.authentication = authentication;
        this.rights = rights;
        this.denials = denials;
        this.clock = clock;
    }

    Mono<Access> accessOf(Secret presented, RequestId requestId, Supplier<String> address, Scheduler loop) {
        String sha256 = ApiKeySecrets.hash(presented);
        return remembered(sha256, loop)
                .switchIfEmpty(Mono.defer(() -> verify(Token.parse(presented), requestId, address.get(), loop))
                        .doOnNext(fresh -> verified.put(sha256, fresh)))
                .map(Verified::access);
    }

    private Mono<Verified> remembered(String sha256, Scheduler loop) {
        Verified known = verified.getIfPresent(sha256);
        if (known == null || !clock.instant().isBefore(known.until()) || !directory.isCurrent(known.generation())) {
            return Mono.empty();
        }
        return candidatesFor(known.addressee(), loop)
                .filter(candidates -> TenantVersion.of(candidates).equals(known.candidates()))
                .map(same -> known);
    }

    private Mono<List<TenantView>> candidatesFor(Addressee addressee, Scheduler loop) {
        if (addressee.named() != null) {
            return directory
                    .tenant(addressee.named(), loop)
                    .map(List::of)
                    .switchIfEmpty(Mono.error(() -> Token.invalid("names an unknown tenant")));
        }
        return finder.accepting(addressee.issuer(), loop)
                .map(tenants -> Audiences.bestMatches(tenants, addressee.audiences()))
                .filter(best -> !best.isEmpty())
                .switchIfEmpty(Mono.error(() ->
                        Token.invalid("has no bursar_tenant claim, and no tenant accepts its issuer and audience")));
    }

    private Mono<Verified> verify(Token token, RequestId requestId, String address, Scheduler loop) {
        return candidatesFor(Addressee.of(token), loop)
                .flatMap(candidates -> signatures.check(token, candidates, address, loop))
                .flatMap(results -> {
                    Result chosen = choose(results, requestId, address);
                    return Mono.defer(() -> admit(token, chosen, results, loop))
                            .doOnError(
                                    Refusal.class,
                                    refusal -> denials.record(chosen.tenant().id(), refusal, requestId, address));
                });
    }

    /**
     * A tenant whose keys did not sign the token has no say. One whose keys are unknown stands in the way only of those
     * that came after it. So by copying another's settings with a dead URL, a tenant cannot lock it out, and by copying
     * its public keys it cannot get its tokens while its URL is down.
     */
    private Result choose(List<Result> results, RequestId requestId, String address) {
        List<Result> possible = results.stream()
                .filter(result -> !(result instanceof NotSigned))
                .toList();
        if (possible.stream().skip(1).noneMatch(Signed.class::isInstance)) {
            return (possible.isEmpty() ? results : possible).get(0);
        }
        denials.reportConflict(
                possible.stream().map(result -> result.tenant().id()).toList(), requestId, address);
        throw Token.invalid(
                "fits several tenants equally; it needs an audience that only one accepts, or a bursar_tenant claim");
    }

    private Mono<Verified> admit(Token token, Result chosen, List<Result> results, Scheduler loop) {
        if (chosen instanceof NotSigned notSigned) {
            throw notSigned.refusal();
        }
        if (chosen instanceof Unknown unknown) {
            throw unknown.refusal();
        }
        TenantId tenantId = chosen.tenant().id();
        JwtSettings settings = TokenSignatures.settingsOf(chosen.tenant());
        Instant now = clock.instant();
        token.requireAcceptedBy(settings, now);
        Instant until = Collections.min(List.of(
                now.plus(results.stream().anyMatch(Unknown.class::isInstance) ? TRUST_IN_DOUBT : LONGEST_TRUST),
                token.expiresAt().plus(Token.SKEW)));
        Directory.Generation generation = directory.generationOf(tenantId);
        List<TenantVersion> candidates =
                TenantVersion.of(results.stream().map(Result::tenant).toList());
        return authentication
                .read(
                        new Requester(
                                tenantId,
                                "token " + token.text("email_id", "sub", "uid").orElse("")),
                        () -> rights.accessOf(token, tenantId, settings),
                        loop)
                .map(access -> new Verified(access, generation, until, Addressee.of(token), candidates));
    }
}
