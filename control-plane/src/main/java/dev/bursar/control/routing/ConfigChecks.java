package dev.bursar.control.routing;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.input.JsonText;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.credential.CredentialCommand.CreateCredential;
import dev.bursar.kernel.credential.CredentialCommand.OwnKey;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.ListCredentials;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.guardrail.GuardrailId;
import dev.bursar.kernel.guardrail.GuardrailQuery.GetGuardrail;
import dev.bursar.kernel.guardrail.GuardrailView;
import dev.bursar.kernel.guardrail.Guardrails;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.plan.PlatformQuery.GetTerms;
import dev.bursar.kernel.routing.ConfigNode;
import dev.bursar.kernel.routing.ConfigPlace;
import dev.bursar.kernel.routing.ConfigReader;
import dev.bursar.kernel.secret.SealingKey;
import dev.bursar.kernel.secret.Secret;
import java.util.ArrayList;
import java.util.List;
import org.springframework.stereotype.Component;

/** Reads a config that is to be saved: what it names must exist, and the keys in it move into the vault. */
@Component
record ConfigChecks(Queries queries, Providers providers, SealingKey sealing) {
    /** @param credentials for the keys in it, to be committed with the config */
    record Read(ConfigNode config, List<CreateCredential> credentials) {}

    Read read(TenantKey caller, Owner owner, JsonText config) {
        List<CreateCredential> credentials = new ArrayList<>();
        List<CredentialView> known = Page.all(page -> queries.ask(
                        new ListCredentials(caller.tenantId(), caller.access().sight(), false, page)))
                .toList();
        ConfigNode node = ConfigReader.read(Json.API.readTree(config.text()), "config", new ConfigReader.References() {
            @Override
            public String credential(ConfigPlace place, String idOrName) {
                place.require(
                        known.stream()
                                .anyMatch(credential -> credential.name().equals(idOrName)
                                        || credential.id().value().equals(idOrName)),
                        "names no credential that you have");
                return idOrName;
            }

            @Override
            public String provider(ConfigPlace place) {
                return providerAt(place);
            }

            @Override
            public GuardrailId guardrail(ConfigPlace place, Guardrails.Stage stage) {
                GuardrailView found = queries.find(new GetGuardrail(caller.tenantId(), new GuardrailId(place.text())))
                        .orElseThrow(() -> place.fault("names no guardrail that you have"));
                place.require(
                        stage == Guardrails.Stage.INPUT
                                || found.settings().check().type() != Guardrails.Type.MODEL_RULES,
                        "names model rules, which belong in input_guardrails");
                return found.id();
            }

            @Override
            public String account(ConfigPlace target, String field) {
                CreateCredential command = credentialFor(caller, owner, target);
                credentials.add(command);
                return command.id().value();
            }
        });
        return new Read(node, credentials);
    }

    private CreateCredential credentialFor(TenantKey caller, Owner owner, ConfigPlace target) {
        caller.access().require(Scope.CREDENTIALS_CREATE);
        String provider = providerAt(target.get("provider"));
        queries.ask(new GetTerms(caller.tenantId())).requireProvider(provider);
        InlineAccount account = new InlineAccount(target);
        CredentialSettings settings = account.settings();
        Secret key = account.key()
                .map(sealing::unsealed)
                .or(() -> providers.placeholderKey(provider))
                .orElseThrow(() -> target.get("api_key").fault("is required"));
        providers.faultsOfUnchecked(provider, settings, key).stream()
                .findFirst()
                .ifPresent(fault -> {
                    throw target.get(fault.field().equals("base_url") ? "custom_host" : fault.field())
                            .fault(fault.message());
                });
        CredentialId id = CredentialId.random();
        return new CreateCredential(
                caller.stamp(),
                id,
                owner,
                provider,
                Purpose.BOTH,
                CredentialView.nameInConfig(id),
                settings,
                new OwnKey(key, false));
    }

    private String providerAt(ConfigPlace place) {
        String name = providers.canonicalName(place.text());
        place.require(providers.exists(name), "names no provider");
        return name;
    }
}
