package dev.bursar.control.operator;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.access.Principal.Operator;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.tenant.TermsReports;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.plan.Caps;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.Standing;
import dev.bursar.kernel.plan.Subscription;
import dev.bursar.kernel.tenant.TenantCommand.ResetTrial;
import dev.bursar.kernel.tenant.TenantCommand.SetStanding;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Tenants' modes, plans and subscriptions. */
@RestController
@RequestMapping("/v1/operator/tenants")
record StandingController(Commands commands, Queries queries, Plans plans, TermsReports reports) {
    record Change(
            @Nullable Mode mode,
            @Nullable String plan,
            Subscription.@Nullable Status subscriptionStatus,
            Edit<Instant> subscriptionValidUntil,
            Edit<CapsBody> overrides)
            implements JsonBody {
        /** An end date alone begins a subscription, or renews one that has run out. */
        Subscription applyTo(Subscription current) {
            boolean begins = subscriptionValidUntil.value() != null
                    && (mode == Mode.PLATFORM
                            || current.status() == Subscription.Status.NONE
                            || current.status() == Subscription.Status.EXPIRED);
            return new Subscription(
                    requireNonNullElse(subscriptionStatus, begins ? Subscription.Status.ACTIVE : current.status()),
                    subscriptionValidUntil.applyTo(current.validUntil()));
        }
    }

    @GetMapping("/{id}")
    @OperatorOnly
    TermsReports.Report get(@PathVariable TenantId id) {
        return reports.of(read(id).id(), Sight.ALL);
    }

    @PatchMapping("/{id}")
    @OperatorOnly
    TermsReports.Report change(Operator operator, @PathVariable TenantId id, IfMatch ifMatch, Change body) {
        ifMatch.edit(() -> read(id), tenant -> {
            Standing current = tenant.standing();
            // Otherwise a forgotten field would put the tenant on the operator's keys with no caps.
            if (body.mode() == Mode.PLATFORM && current.mode() != Mode.PLATFORM && body.plan() == null) {
                throw new Refusal(
                        ErrorCode.SUBSCRIPTION_REQUIRED, "The mode platform needs plan and subscription_valid_until.");
            }
            Caps overrides = requireNonNullElse(
                    body.overrides()
                            .map(caps -> caps.applyTo(current.overrides()))
                            .applyTo(current.overrides()),
                    Caps.UNSET);
            commands.send(new SetStanding(
                    operator.stamp(id),
                    id,
                    tenant.version(),
                    body.mode(),
                    plans.assignable("plan", body.plan(), tenant.plan()),
                    body.applyTo(current.subscription()),
                    overrides));
        });
        return get(id);
    }

    @PostMapping("/{id}/reset-trial")
    @OperatorOnly
    TermsReports.Report resetTrial(Operator operator, @PathVariable TenantId id, IfMatch ifMatch) {
        ifMatch.edit(() -> read(id), tenant -> commands.send(new ResetTrial(operator.stamp(id), id)));
        return get(id);
    }

    private TenantView read(TenantId id) {
        return queries.ask(new GetTenant(id.asCustomer()));
    }
}
