package dev.bursar.control.tenant;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.AtMost;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.tenant.TenantCommand.ChangeTenantSettings;
import dev.bursar.kernel.tenant.TenantCommand.ChooseMode;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantSettings;
import dev.bursar.kernel.tenant.TenantView;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** A tenant's own settings. */
@RestController
@RequestMapping("/v1/tenant")
record OwnTenantController(Commands commands, Queries queries, PersonalData people, TermsReports reports) {
    record Choice(Mode mode) implements JsonBody {}

    record Change(
            @Nullable Boolean expireStaleKeys,
            @Text(TextForm.EMAIL) @AtMost(20) Edit<List<String>> alertEmails,
            @Range(max = 90) @Nullable Integer captureContentDays)
            implements JsonBody {}

    /** @param alertEmails null for a caller that may not list notifications */
    record Shown(
            @JsonUnwrapped ShownTenant tenant,
            boolean expireStaleKeys,
            int captureContentDays,
            @Nullable List<String> alertEmails)
            implements View {
        @Override
        public long version() {
            return tenant.version();
        }
    }

    @GetMapping
    @Requires(Scope.TENANT_READ)
    Shown get(TenantKey caller) {
        TenantView tenant = queries.ask(new GetTenant(caller.tenantId()));
        return new Shown(
                ShownTenant.of(tenant),
                tenant.settings().expireStaleKeys(),
                tenant.settings().captureContentDays(),
                caller.access().rights().scopes().allow(Scope.NOTIFICATIONS_LIST)
                        ? people.readAll(tenant.id(), tenant.settings().alertRecipients())
                        : null);
    }

    @GetMapping("/plan")
    @Requires(Scope.TENANT_READ)
    TermsReports.Report plan(TenantKey caller) {
        return reports.of(caller.tenantId(), caller.access().sight());
    }

    @PutMapping("/mode")
    @Requires(value = Scope.TENANT_UPDATE, tenantWide = true)
    TermsReports.Report chooseMode(TenantKey caller, IfMatch ifMatch, Choice body) {
        ifMatch.edit(
                () -> queries.ask(new GetTenant(caller.tenantId())),
                tenant -> commands.send(new ChooseMode(caller.stamp(), tenant.id(), tenant.version(), body.mode())));
        return plan(caller);
    }

    @PatchMapping
    @Requires(value = Scope.TENANT_UPDATE, tenantWide = true)
    Shown change(TenantKey caller, IfMatch ifMatch, Change body) {
        ifMatch.edit(() -> queries.ask(new GetTenant(caller.tenantId())), tenant -> {
            List<Alias> recipients = body.alertEmails()
                    .map(emails -> people.keepAll(tenant.id(), tenant.id().value(), emails))
                    .applyTo(tenant.settings().alertRecipients());
            commands.send(new ChangeTenantSettings(
                    caller.stamp(),
                    tenant.id(),
                    tenant.version(),
                    new TenantSettings(
                            requireNonNullElse(
                                    body.expireStaleKeys(), tenant.settings().expireStaleKeys()),
                            requireNonNullElse(recipients, List.of()),
                            requireNonNullElse(
                                    body.captureContentDays(), tenant.settings().captureContentDays()))));
        });
        return get(caller);
    }
}
