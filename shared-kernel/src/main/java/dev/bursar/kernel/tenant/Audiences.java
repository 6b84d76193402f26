package dev.bursar.kernel.tenant;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which of the tenants that accept an issuer a token can be meant for, if it names no tenant. */
public final class Audiences {
    private Audiences() {}

    /**
     * Those that named one of these audiences; failing that, those that named none. Naming more of them counts for
     * nothing, since any tenant can name them all.
     */
    public static List<TenantView> bestMatches(List<TenantView> ofIssuer, List<String> audiences) {
        List<TenantView> exact = ofIssuer.stream()
                .filter(tenant -> {
                    List<String> named = namedBy(tenant);
                    return named != null && !Collections.disjoint(named, audiences);
                })
                .toList();
        return exact.isEmpty()
                ? ofIssuer.stream().filter(tenant -> namedBy(tenant) == null).toList()
                : exact;
    }

    /**
     * Whether a tenant accepts tokens for any of these audiences, even if another has the first claim on them.
     *
     * @param audiences null for all
     */
    public static boolean overlap(TenantView tenant, @Nullable List<String> audiences) {
        List<String> named = namedBy(tenant);
        return named == null || audiences == null || !Collections.disjoint(named, audiences);
    }

    private static @Nullable List<String> namedBy(TenantView tenant) {
        return requireNonNull(tenant.jwt()).audiences();
    }
}
