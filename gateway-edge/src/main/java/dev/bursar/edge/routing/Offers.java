package dev.bursar.edge.routing;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.plan.CatalogueEntrySettings;
import dev.bursar.kernel.plan.CatalogueEntryView;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The operator's catalogue, and the operator's own credentials. */
public final class Offers {
    private final Map<String, CatalogueEntryView> byName;
    private final RouteTable keys;

    public Offers(List<CatalogueEntryView> entries, RouteTable keys) {
        this.byName = entries.stream()
                .collect(Collectors.toMap(entry -> entry.settings().name(), entry -> entry));
        this.keys = keys;
    }

    Optional<CatalogueEntrySettings> named(String name) {
        return Optional.ofNullable(byName.get(name)).map(CatalogueEntryView::settings);
    }

    Collection<CatalogueEntryView> all() {
        return byName.values();
    }

    Optional<Route.Account> account(CredentialId id) {
        return keys.account(id);
    }

    /** Empty if the operator's credential is revoked or disabled. */
    Optional<Route> routeTo(CatalogueEntrySettings entry) {
        return Optional.ofNullable(entry.credentialId())
                .flatMap(keys::account)
                .map(account -> keys.routeTo(account, entry));
    }
}
