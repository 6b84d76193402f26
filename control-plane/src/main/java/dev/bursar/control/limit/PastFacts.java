package dev.bursar.control.limit;

import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.ListCredentials;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.CallFacts;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.model.ModelSettings;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.routing.ConfigId;
import dev.bursar.kernel.routing.ConfigView;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import dev.bursar.kernel.tenant.TenantSetup;
import dev.bursar.kernel.usage.UsageRecord;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says which limits a past call would count against, by the names that its credential, model and config have today. */
final class PastFacts {
    private final TenantId tenantId;
    private final Providers providers;
    private final List<ModelView> models;
    private final Map<CredentialId, CredentialView> credentials;
    private final Map<ConfigId, ConfigView> configs;

    PastFacts(TenantId tenantId, Queries queries, Providers providers) {
        TenantSetup setup = queries.ask(new GetTenantSetup(tenantId));
        this.tenantId = tenantId;
        this.providers = providers;
        this.models = setup.models();
        this.configs = setup.configs().stream().collect(Collectors.toMap(ConfigView::id, Function.identity()));
        this.credentials = Page.all(page -> queries.ask(new ListCredentials(tenantId, Sight.ALL, true, page)))
                .collect(Collectors.toMap(CredentialView::id, Function.identity()));
    }

    /** Empty if the limit does not apply. */
    Optional<LimitRule> ruleFor(LimitView limit, UsageRecord record) {
        Call call = record.call();
        LimitSettings settings = limit.settings();
        boolean owned = Stream.of(tenantId, call.workspaceId(), call.memberId(), call.apiKeyId())
                .anyMatch(owner -> owner != null && owner.toString().equals(settings.ownerId()));
        if (!owned
                || !settings.appliesAt(record.at())
                || !settings.countsModel(call.model(), () -> spellingsOf(record.destination()))
                || (record.details().trail().wasHit() && settings.metric() != Metric.REQUESTS)) {
            return Optional.empty();
        }
        Matching matching = settings.matching();
        if (matching == null) {
            return Optional.of(limit.ruleFor(null));
        }
        Destination to = record.destination();
        CallFacts facts = new CallFacts(
                call,
                providers.namesOf(to.provider()),
                spellingsOf(to),
                credentials.get(to.credentialId()),
                configs.get(call.configId()));
        return facts.meet(matching) ? Optional.of(limit.ruleFor(facts.groupIn(matching))) : Optional.empty();
    }

    private List<String> spellingsOf(Destination to) {
        return CallFacts.spellingsOf(
                to.upstreamModel(),
                providers.namesOf(to.provider()),
                credentials.get(to.credentialId()),
                models.stream()
                        .map(ModelView::settings)
                        .filter(model -> model.credentialId().equals(to.credentialId())
                                && model.upstreamModel().equals(to.upstreamModel()))
                        .map(ModelSettings::name)
                        .toList());
    }
}
