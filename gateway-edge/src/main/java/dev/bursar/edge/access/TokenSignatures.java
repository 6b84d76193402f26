package dev.bursar.edge.access;

import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantView;
import java.util.List;
import java.util.function.Supplier;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * Checks a token's signature with the keys of each tenant that it may be meant for. The number of those has no limit,
 * or tenants with copied settings could crowd the right one out.
 *
 * @param pool has no other work, since anyone can send a token that needs a check
 */
public record TokenSignatures(KeySets keySets, Lookups pool) {
    sealed interface Result {
        TenantView tenant();
    }

    record Signed(TenantView tenant) implements Result {}

    record NotSigned(TenantView tenant, Refusal refusal) implements Result {}

    /** The tenant's keys cannot be had now. */
    record Unknown(TenantView tenant, Refusal refusal) implements Result {}

    /** In the candidates' order. Only the first is waited for in full, so a later tenant's URL cannot hold up its tokens. */
    Mono<List<Result>> check(Token token, List<TenantView> candidates, String address, Scheduler loop) {
        TenantView first = candidates.get(0);
        return Flux.fromIterable(candidates)
                .flatMapSequential(
                        tenant -> prepare(
                                token,
                                tenant,
                                tenant.id().equals(first.id()) ? KeySets.Wait.FULL : KeySets.Wait.SHORT,
                                loop),
                        candidates.size())
                .collectList()
                .flatMap(checks -> pool.read(
                        new Requester(first.id(), address),
                        () -> checks.stream().map(Supplier::get).toList(),
                        loop));
    }

    private Mono<Supplier<Result>> prepare(Token token, TenantView tenant, KeySets.Wait wait, Scheduler loop) {
        return Mono.defer(() -> {
                    String keyId = token.keyId();
                    return keySets.keysOf(tenant.id(), settingsOf(tenant), keyId, wait, loop);
                })
                .<Supplier<Result>>map(keys -> () -> verify(token, tenant, keys))
                .onErrorResume(
                        Refusal.class,
                        refusal -> Mono.just(() -> refusal.code() == ErrorCode.JWKS_UNAVAILABLE
                                ? new Unknown(tenant, refusal)
                                : new NotSigned(tenant, refusal)));
    }

    private static Result verify(Token token, TenantView tenant, SigningKeys keys) {
        try {
            token.requireSignedBy(keys);
            return new Signed(tenant);
        } catch (Refusal refusal) {
            return new NotSigned(tenant, refusal);
        }
    }

    static JwtSettings settingsOf(TenantView tenant) {
        JwtSettings settings = tenant.jwt();
        if (settings == null) {
            throw new Refusal(
                    ErrorCode.JWT_NOT_CONFIGURED, "The tenant accepts no tokens. It can with PUT /v1/jwt-settings.");
        }
        return settings;
    }
}
