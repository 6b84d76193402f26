package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.limit.Groups;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.routing.ConfigView;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a policy's conditions and groups can see of a call. Each fact is a list of names, of which the first names its group. */
final class CallFacts {
    private final Map<String, List<String>> facts = new HashMap<>();

    CallFacts(Call call, Route route, @Nullable ConfigView config) {
        if (config != null) {
            facts.put(
                    Matching.Fact.CONFIG.wireName(),
                    List.of(config.slug(), config.id().value()));
        }
        put(
                Matching.Fact.API_KEY,
                call.apiKeyId() != null ? call.apiKeyId() : requireNonNullElse(call.userId(), Actor.TOKEN.value()));
        put(Matching.Fact.WORKSPACE_ID, call.workspaceId());
        put(Matching.Fact.MEMBER_ID, call.memberId());
        put(Matching.Fact.USER_ID, call.userId());
        put(Matching.Fact.FEATURE, call.feature());
        facts.put(Matching.Fact.PROVIDER.wireName(), route.provider().names());
        facts.put(Matching.Fact.MODEL.wireName(), route.names());
        Route.Account account = route.account();
        if (account != null) {
            facts.put(
                    Matching.Fact.VIRTUAL_KEY.wireName(),
                    List.of(
                            account.credential().id().value(),
                            account.credential().name()));
        }
        requireNonNullElse(call.metadata(), Labels.NONE)
                .values()
                .forEach((name, value) -> facts.put(Matching.METADATA + name, List.of(value)));
    }

    boolean meet(Matching matching) {
        for (Matching.Condition condition : matching.conditions()) {
            if (!condition.holdsFor(namesOf(condition.key()))) {
                return false;
            }
        }
        return true;
    }

    /** Calls that lack a value share a group, so leaving it out escapes nothing. Null if the policy has one counter. */
    @Nullable
    String groupIn(Matching matching) {
        return matching.groupBy().isEmpty()
                ? null
                : Groups.nameOf(matching.groupBy().stream()
                        .map(key -> namesOf(key).stream().findFirst().orElse(""))
                        .toList());
    }

    private List<String> namesOf(String key) {
        return facts.getOrDefault(key, List.of());
    }

    private void put(Matching.Fact fact, @Nullable Object value) {
        if (value != null) {
            facts.put(fact.wireName(), List.of(value.toString()));
        }
    }
}
