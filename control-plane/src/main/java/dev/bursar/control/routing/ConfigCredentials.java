package dev.bursar.control.routing;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.credential.CredentialCommand.RevokeCredential;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.GetCredential;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.routing.ConfigNode;
import dev.bursar.kernel.routing.ConfigQuery.ListConfigs;
import dev.bursar.kernel.routing.ConfigView;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The credentials that were made from the keys in a config. They last as long as a config names them. */
@Component
record ConfigCredentials(Queries queries) {
    /** @param after what is to replace the config; null if it is to be deleted */
    List<RevokeCredential> revocations(TenantKey caller, ConfigView before, @Nullable ConfigNode after) {
        List<CredentialView> made = keysIn(before.settings().config())
                .distinct()
                .flatMap(id -> queries.find(new GetCredential(caller.tenantId(), new CredentialId(id))).stream())
                .filter(credential ->
                        credential.belongsToConfig() && before.owner().equals(credential.owner()))
                .toList();
        if (made.isEmpty()) {
            return List.of();
        }
        Stream<ConfigNode> others = Page.all(page -> queries.ask(new ListConfigs(caller.tenantId(), Sight.ALL, page)))
                .filter(config -> !config.id().equals(before.id()))
                .map(config -> config.settings().config());
        Set<String> named = Stream.concat(others, Stream.ofNullable(after))
                .flatMap(ConfigCredentials::keysIn)
                .collect(Collectors.toSet());
        return made.stream()
                .filter(credential -> !named.contains(credential.id().value()) && !named.contains(credential.name()))
                .map(credential -> new RevokeCredential(caller.stamp(), credential.id(), credential.version()))
                .toList();
    }

    private static Stream<String> keysIn(ConfigNode config) {
        return config.all().flatMap(node -> Stream.ofNullable(node.virtualKey()));
    }
}
