package dev.bursar.control.tenant;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.access.Principal.Operator;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Paging;
import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantCommand.CreateTenant;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.ListTenants;
import dev.bursar.kernel.tenant.TenantView;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/tenants")
public class TenantController {
    private final Commands commands;
    private final Queries queries;

    record NewTenant(String name, @Nullable String plan) implements JsonBody {}

    record WithOwnerKey(@JsonUnwrapped TenantView tenant, ApiKeyId ownerKeyId, String ownerKey) implements View {
        @Override
        public long version() {
            return tenant.version();
        }

        @Override
        public String toString() {
            return tenant.toString();
        }
    }

    public TenantController(Commands commands, Queries queries) {
        this.commands = commands;
        this.queries = queries;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @OperatorOnly
    WithOwnerKey create(Operator operator, NewTenant body) {
        if (body.plan() != null && !body.plan().equals(TenantView.DEFAULT_PLAN)) {
            throw Refusal.invalid("plan", "must be " + TenantView.DEFAULT_PLAN);
        }
        TenantId id = TenantId.random();
        ApiKeyId keyId = ApiKeyId.random();
        Secret key = ApiKeySecrets.generate();
        commands.send(new CreateTenant(
                operator.stamp(id),
                body.name(),
                TenantView.DEFAULT_PLAN,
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
        TenantView tenant = get(id);
        ApiKeyId keyId = ApiKeyId.random();
        Secret key = ApiKeySecrets.generate();
        commands.send(new IssueApiKey(operator.stamp(id), keyId, ApiKeySettings.OWNER, KeyDigest.of(key)));
        return new WithOwnerKey(tenant, keyId, key.reveal());
    }

    @GetMapping
    @OperatorOnly
    Page<TenantView> list(Paging query) {
        return queries.ask(new ListTenants(query.page()));
    }

    @GetMapping("/{id}")
    @OperatorOnly
    TenantView get(@PathVariable TenantId id) {
        return queries.ask(new GetTenant(id));
    }
}
