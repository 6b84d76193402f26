package dev.bursar.control.operator;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.access.Principal.Operator;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.RecordEvent;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.usage.ReportingRoleEvent.ReportingRoleCreated;
import dev.bursar.kernel.usage.ReportingRoleEvent.ReportingRoleDropped;
import dev.bursar.kernel.usage.ReportingRoles;
import dev.bursar.kernel.usage.ReportingRoles.ReportingRole;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/operator/reporting-roles")
record ReportingRoleController(ReportingRoles roles, Queries queries, Commands commands) {
    record Create(
            @Text(TextForm.DATABASE_ROLE) String name,
            @Nullable String tenantId) implements JsonBody {}

    /** @param password shown once */
    record Created(@JsonUnwrapped ReportingRole role, String databaseUrl, String password) {}

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @OperatorOnly
    Created create(Operator operator, Create body) {
        ReportingRole role = new ReportingRole(
                body.name(),
                body.tenantId() == null
                        ? null
                        : queries.find(new GetTenant(new TenantId(body.tenantId())))
                                .orElseThrow(() -> Refusal.unknown("tenant_id", "tenant"))
                                .id());
        Secret password = new Secret(ApiKeySecrets.generate().reveal().substring(ApiKeySecrets.PREFIX.length()));
        ReportingRoleCreated created = new ReportingRoleCreated(stampFor(role, operator), role.name());
        String url = roles.create(role, password, () -> commands.send(new RecordEvent(created)));
        return new Created(role, url, password.reveal());
    }

    @GetMapping
    @OperatorOnly
    Page<ReportingRole> list() {
        return new Page<>(roles.list(), null);
    }

    @DeleteMapping("/{name}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @OperatorOnly
    void drop(Operator operator, @PathVariable String name) {
        roles.drop(
                name, role -> commands.send(new RecordEvent(new ReportingRoleDropped(stampFor(role, operator), name))));
    }

    private static Stamp stampFor(ReportingRole role, Operator operator) {
        return operator.stamp(requireNonNullElse(role.tenantId(), TenantId.PLATFORM));
    }
}
