package dev.bursar.control.credential;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.credential.CredentialBodies.Shown;
import dev.bursar.control.input.AsOf;
import dev.bursar.control.input.AtMost;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.credential.CredentialCommand.SetRouting;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.GetCredential;
import dev.bursar.kernel.credential.CredentialRouting;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.plan.Entitlement;
import dev.bursar.kernel.plan.PlatformQuery.GetTerms;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantSettings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Each route replaces one setting whole. A body's faults come first, then the plan, then If-Match. */
@RestController
@RequestMapping("/v1/credentials/{id}")
record CredentialRoutingController(Commands commands, Queries queries, CredentialController credentials) {
    private static final int MOST_ROLES = 16;

    record Chain(@AtMost(2) @Text(TextForm.SLUG) List<String> failoverChain) implements JsonBody {}

    record RoleModels(@Text(TextForm.ROLE_MODEL) Map<String, String> roleModels) implements JsonBody {}

    /** A higher figure is more likely dollars taken for cents. */
    record RoleCostLimits(@Range(min = 1, max = 10_000_000) Map<String, Long> roleCostLimits) implements JsonBody {}

    @PatchMapping("/failover-chain")
    @Requires(Scope.ROUTING_UPDATE)
    Shown setChain(TenantKey caller, @PathVariable CredentialId id, IfMatch ifMatch, Chain body) {
        List<CredentialId> chain =
                body.failoverChain().stream().map(CredentialId::new).toList();
        if (Set.copyOf(chain).size() < chain.size()) {
            throw Refusal.invalid("failover_chain", "has a credential twice");
        }
        credentials.manageable(caller, id);
        if (chain.contains(id)) {
            throw badLink(chain.indexOf(id), "is the credential itself");
        }
        TenantSettings tenant = queries.ask(new GetTenant(caller.tenantId())).settings();
        for (CredentialId link : chain) {
            if (queries.find(new GetCredential(caller.tenantId(), link))
                    .filter(found -> caller.access().sight().includes(found.owner())
                            && found.at(caller.clock().instant(), tenant).status() == CredentialView.Status.ACTIVE)
                    .isEmpty()) {
                throw badLink(chain.indexOf(link), "names no active credential that you have");
            }
        }
        return set(
                caller,
                id,
                ifMatch,
                chain.isEmpty() ? null : Entitlement.FAILOVER,
                now -> new CredentialRouting(chain, now.roleModels(), now.roleCostLimits()));
    }

    @PatchMapping("/role-models")
    @Requires(Scope.ROUTING_UPDATE)
    Shown setRoleModels(TenantKey caller, @PathVariable CredentialId id, IfMatch ifMatch, RoleModels body) {
        Map<String, String> models = byRole("role_models", body.roleModels());
        return set(
                caller,
                id,
                ifMatch,
                models.isEmpty() ? null : Entitlement.ROLE_ROUTING,
                now -> new CredentialRouting(now.failoverChain(), models, now.roleCostLimits()));
    }

    @PatchMapping("/role-cost-limits")
    @Requires(Scope.ROUTING_UPDATE)
    Shown setRoleCostLimits(TenantKey caller, @PathVariable CredentialId id, IfMatch ifMatch, RoleCostLimits body) {
        Map<String, Long> cents = byRole("role_cost_limits", body.roleCostLimits());
        return set(
                caller,
                id,
                ifMatch,
                cents.isEmpty() ? null : Entitlement.ROLE_ROUTING,
                now -> new CredentialRouting(now.failoverChain(), now.roleModels(), cents));
    }

    private Shown set(
            TenantKey caller,
            CredentialId id,
            IfMatch ifMatch,
            @Nullable Entitlement needed,
            UnaryOperator<CredentialRouting> edit) {
        CredentialView seen = credentials.manageable(caller, id);
        if (needed != null) {
            queries.ask(new GetTerms(caller.tenantId())).require(needed);
        }
        ifMatch.required(seen, seen.updatedAt())
                .edit(
                        () -> credentials.manageable(caller, id),
                        current -> commands.send(
                                new SetRouting(caller.stamp(), id, current.version(), edit.apply(current.routing()))));
        return credentials.get(caller, id, new AsOf(null));
    }

    private static <T> Map<String, T> byRole(String field, Map<String, T> given) {
        if (given.size() > MOST_ROLES) {
            throw Refusal.invalid(field, "can have " + MOST_ROLES + " roles");
        }
        Map<String, T> roles = new TreeMap<>();
        given.forEach((name, value) -> {
            String role = name.toLowerCase(Locale.ROOT);
            if (!CredentialRouting.ROLE.matcher(role).matches() || roles.put(role, value) != null) {
                throw Refusal.invalid(
                        field + "." + JsonFaults.abbreviate(name), CredentialRouting.ROLE_RULE + ", and be given once");
            }
        });
        return roles;
    }

    private static Refusal badLink(int index, String fault) {
        return Refusal.invalid(
                ErrorCode.FAILOVER_CHAIN_INVALID, List.of(new FieldError("failover_chain[" + index + "]", fault)));
    }
}
