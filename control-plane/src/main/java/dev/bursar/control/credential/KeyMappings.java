package dev.bursar.control.credential;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.plan.Entitlement;
import dev.bursar.kernel.plan.PlatformQuery.GetTerms;
import dev.bursar.kernel.reference.ExternalKey;
import dev.bursar.kernel.reference.SecretManagers;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.reference.SecretReferenceQuery.GetSecretReference;
import dev.bursar.kernel.reference.SecretReferenceView;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;

/** Checks a body's {@code secret_mappings}, and fetches the key that mappings make. */
@Component
record KeyMappings(Queries queries, SecretManagers managers) {
    private static final String FIELD = "secret_mappings";

    /** Portkey's names for what Bursar keeps as one key. */
    private static final Map<String, SecretMapping.Target> TARGETS = Map.of(
            "key",
            SecretMapping.Target.KEY,
            "apikey",
            SecretMapping.Target.KEY,
            "vertexserviceaccountjson",
            SecretMapping.Target.KEY,
            "awsaccesskeyid",
            SecretMapping.Target.KEY,
            "awssecretaccesskey",
            SecretMapping.Target.AWS_SECRET_ACCESS_KEY,
            "awssessiontoken",
            SecretMapping.Target.AWS_SESSION_TOKEN);

    List<SecretMapping> checked(TenantKey caller, Owner owner, String provider, List<CredentialBodies.Mapping> bodies) {
        caller.access().require(Scope.SECRET_REFERENCES_USE);
        queries.ask(new GetTerms(caller.tenantId())).require(Entitlement.SECRET_REFERENCES);
        List<SecretMapping> mappings = IntStream.range(0, bodies.size())
                .mapToObj(index -> checked(caller, owner, bodies.get(index), FIELD + "[" + index + "]."))
                .toList();
        List<SecretMapping.Target> targets =
                mappings.stream().map(SecretMapping::targetField).sorted().toList();
        if (!targets.equals(List.of(SecretMapping.Target.values()).subList(0, targets.size()))
                || (targets.size() > 1 && !provider.equals("bedrock"))) {
            throw Refusal.invalid(
                    FIELD,
                    "must map key, once; for bedrock also aws_secret_access_key, and after that aws_session_token");
        }
        return mappings;
    }

    /** Asks the managers now, whatever is in memory. */
    Secret fetch(TenantId tenantId, List<SecretMapping> mappings) {
        ExternalKey key = ExternalKey.of(
                queries.ask(new GetTenant(tenantId)),
                mappings,
                id -> queries.ask(new GetSecretReference(tenantId, id.value())));
        managers.forget(key);
        return Causes.join(managers.fetch(key));
    }

    private SecretMapping checked(TenantKey caller, Owner owner, CredentialBodies.Mapping body, String prefix) {
        SecretMapping.Target target = TARGETS.get(body.targetField()
                .replaceFirst("^(configurations|model_config)\\.", "")
                .replace("_", "")
                .toLowerCase(Locale.ROOT));
        if (target == null) {
            throw Refusal.invalid(
                    prefix + "target_field", "must be one of key, aws_secret_access_key, aws_session_token");
        }
        SecretReferenceView reference = queries.find(
                        new GetSecretReference(caller.tenantId(), body.secretReferenceId()))
                .filter(found -> caller.reach().workspaceId() == null
                        || found.settings().isOpenTo(caller.reach().workspaceId()))
                .orElseThrow(() -> Refusal.unknown(prefix + "secret_reference_id", "secret reference"));
        if (owner.workspaceId() != null && !reference.settings().isOpenTo(owner.workspaceId())) {
            throw Refusal.invalid(
                    prefix + "secret_reference_id", "names a reference that is not open to the credential's workspace");
        }
        return new SecretMapping(target, reference.id(), body.secretKey());
    }
}
