package dev.bursar.control.tenant;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.access.Principal.Operator;
import dev.bursar.control.access.Removals;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.operator.Plans;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.PlatformDefaults;
import dev.bursar.kernel.plan.PlatformQuery.GetPlatform;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantCommand.CreateTenant;
import dev.bursar.kernel.tenant.TenantCommand.DeleteTenant;
import dev.bursar.kernel.tenant.TenantCommand.UpdateTenant;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.ListTenants;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Tenants, as the operator manages them. */
@RestController
@RequestMapping("/v1/tenants")
record TenantController(Commands commands, Queries queries, Removals removals, Plans plans) {
    record NewTenant(
            String name, @Nullable String plan, @Nullable Mode mode) implements JsonBody {}

    record Change(@Nullable String name, @Nullable Boolean allowServerIdentity) implements JsonBody {}

    record Filter(
            @Nullable Boolean includeDeleted,
            @Nullable Mode mode,
            @Nullable String plan,
            PageRequest page) implements QueryParameters {}

    record WithOwnerKey(@JsonUnwrapped ShownTenant tenant, ApiKeyId ownerKeyId, String ownerKey) implements View {
        @Override
        public long version() {
            return tenant.version();
        }

        @Override
        public String toString() {
            return tenant.toString();
        }
    }

    record AuditorKey(ApiKeyId id, String key) {
        @Override
        public String toString() {
            return id.toString();
        }
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @OperatorOnly
    WithOwnerKey create(Operator operator, NewTenant body) {
        if (body.mode() == Mode.PLATFORM) {
            throw Refusal.invalid(
                    "mode",
                    "cannot be platform yet, which needs a subscription; set both on /v1/operator/tenants/{id}");
        }
        PlatformDefaults defaults = queries.ask(new GetPlatform()).defaults();
        String plan = plans.assignable("plan", body.plan(), defaults.defaultPlan());
        Mode mode = requireNonNullElse(body.mode(), defaults.trialEnabled() ? Mode.TRIAL : Mode.BYOK);
        TenantId id = TenantId.random();
        ApiKeyId keyId = ApiKeyId.random();
        Secret key = ApiKeySecrets.generate();
        commands.send(new CreateTenant(
                operator.stamp(id),
                body.name(),
                plan,
                mode,
                keyId,
                KeyDigest.of(key),
                LimitId.random(LimitKind.QUOTA)));
        return new WithOwnerKey(get(id), keyId, key.reveal());
    }

    /** The way back in for a tenant that has lost or revoked its owner key. */
    @PostMapping("/{id}/owner-keys")
    @ResponseStatus(HttpStatus.CREATED)
    @OperatorOnly
    WithOwnerKey issueOwnerKey(Operator operator, @PathVariable TenantId id) {
        ShownTenant tenant = get(id);
        if (tenant.deletedAt() != null) {
            throw new Refusal(ErrorCode.REVOKED, "The tenant was deleted. An auditor key can still read its history.");
        }
        ApiKeyId keyId = ApiKeyId.random();
        return new WithOwnerKey(
                tenant, keyId, issue(operator, id, keyId, ApiKeySettings.OWNER).reveal());
    }

    /** It reads everything and changes nothing, so it can be had for a deleted tenant too. */
    @PostMapping("/{id}/auditor-keys")
    @ResponseStatus(HttpStatus.CREATED)
    @OperatorOnly
    AuditorKey issueAuditorKey(Operator operator, @PathVariable TenantId id) {
        ApiKeyId keyId = ApiKeyId.random();
        return new AuditorKey(
                keyId,
                issue(operator, get(id).id(), keyId, ApiKeySettings.plain("auditor", Scopes.READ_ONLY))
                        .reveal());
    }

    @GetMapping
    @OperatorOnly
    Page<ShownTenant> list(Filter query) {
        return queries.ask(new ListTenants(
                        Boolean.TRUE.equals(query.includeDeleted()), query.mode(), query.plan(), query.page()))
                .map(ShownTenant::of);
    }

    @GetMapping("/{id}")
    @OperatorOnly
    ShownTenant get(@PathVariable TenantId id) {
        return ShownTenant.of(queries.ask(new GetTenant(id.asCustomer())));
    }

    @PatchMapping("/{id}")
    @OperatorOnly
    ShownTenant change(Operator operator, @PathVariable TenantId id, IfMatch ifMatch, Change body) {
        ifMatch.edit(
                () -> get(id),
                current -> commands.send(new UpdateTenant(
                        operator.stamp(id),
                        id,
                        current.version(),
                        requireNonNullElse(body.name(), current.name()),
                        requireNonNullElse(body.allowServerIdentity(), current.allowServerIdentity()))));
        return get(id);
    }

    /** Asked again, it revokes the auditor keys that were issued since. */
    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @OperatorOnly
    void delete(Operator operator, @PathVariable TenantId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> get(id),
                current ->
                        removals.remove(Owner.TENANT, () -> operator.stamp(id), stamp -> new DeleteTenant(stamp, id)));
    }

    private Secret issue(Operator operator, TenantId tenantId, ApiKeyId keyId, ApiKeySettings settings) {
        Secret key = ApiKeySecrets.generate();
        commands.send(new IssueApiKey(operator.stamp(tenantId), keyId, Owner.TENANT, settings, KeyDigest.of(key)));
        return key;
    }
}
