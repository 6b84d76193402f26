package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.AsOf;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Paging;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.Alerts;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Entitlement;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/policies/usage-limits")
record UsageLimitController(Limits limits, Policies policies) {
    private static final LimitKind KIND = LimitKind.USAGE_LIMIT;

    record Create(PolicyBodies.Fixed fixed, Metric type, BigDecimal creditLimit, Options options) implements JsonBody {}

    record Change(@Nullable BigDecimal creditLimit, Options options) implements JsonBody {}

    record Options(PolicyBodies.Editable editable, Edit<BigDecimal> alertThreshold, Edit<Period> periodicReset)
            implements Flattened {}

    /** @param creditLimit as it is given: in dollars or tokens */
    record Shown(
            @JsonUnwrapped PolicyBodies.Summary summary,
            BigDecimal creditLimit,
            @Nullable Long creditLimitNanosUsd,
            @Nullable BigDecimal alertThreshold,
            @Nullable Period periodicReset,
            long version)
            implements View {
        static Shown of(LimitStanding now) {
            LimitSettings policy = now.limit().settings();
            Metric metric = policy.metric();
            return new Shown(
                    PolicyBodies.Summary.of(now),
                    metric.numberOf(policy.cap()),
                    metric == Metric.COST ? policy.cap() : null,
                    policy.alerts().levels().stream()
                            .findFirst()
                            .map(metric::numberOf)
                            .orElse(null),
                    policy.period() == Period.LIFETIME ? null : policy.period(),
                    now.limit().version());
        }
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Scope.POLICIES_CREATE, entitlement = Entitlement.POLICIES)
    Shown create(TenantKey caller, Create body) {
        return Shown.of(limits.get(caller, KIND, limits.create(caller, KIND, draft(caller, body))));
    }

    LimitSettings draft(TenantKey caller, Create body) {
        return edited(
                caller,
                policies.draft(caller, KIND, body.fixed(), body.type(), List.of(Metric.COST, Metric.TOKENS)),
                body.creditLimit(),
                body.options());
    }

    @GetMapping
    @Requires(Scope.POLICIES_LIST)
    Page<Shown> list(TenantKey caller, PolicyBodies.Filter query) {
        return policies.list(caller, KIND, query).map(Shown::of);
    }

    @GetMapping("/{id}")
    @Requires(Scope.POLICIES_READ)
    Shown get(TenantKey caller, @PathVariable LimitId id, AsOf query) {
        return Shown.of(limits.get(caller, KIND, id, query.asOf()));
    }

    @GetMapping("/{id}/groups")
    @Requires(Scope.POLICIES_READ)
    Page<PolicyBodies.GroupUse> groups(TenantKey caller, @PathVariable LimitId id, Paging query) {
        return policies.groups(caller, KIND, id, query.page());
    }

    @RequestMapping(
            path = "/{id}",
            method = {RequestMethod.PATCH, RequestMethod.PUT})
    @Requires(value = Scope.POLICIES_UPDATE, entitlement = Entitlement.POLICIES)
    Shown change(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch, Change body) {
        return Shown.of(limits.change(
                caller, KIND, id, ifMatch, current -> edited(caller, current, body.creditLimit(), body.options())));
    }

    @PostMapping("/{id}/reset")
    @Requires(Scope.POLICIES_UPDATE)
    Shown reset(TenantKey caller, @PathVariable LimitId id, PolicyBodies.Reset body) {
        return Shown.of(limits.reset(caller, KIND, id, body::groupIn, body.reason()));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.POLICIES_DELETE)
    void delete(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch) {
        limits.delete(caller, KIND, id, ifMatch);
    }

    private LimitSettings edited(
            TenantKey caller, LimitSettings current, @Nullable BigDecimal creditLimit, Options options) {
        long cap = creditLimit == null ? current.cap() : amount("credit_limit", creditLimit, current.metric());
        List<Long> levels = requireNonNullElse(
                options.alertThreshold()
                        .map(level -> List.of(amount("alert_threshold", level, current.metric())))
                        .applyTo(current.alerts().levels()),
                List.of());
        if (levels.stream().anyMatch(level -> level == 0 || level >= cap)) {
            throw Refusal.invalid("alert_threshold", "must be above 0 and below credit_limit");
        }
        Period period = requireNonNullElse(options.periodicReset().applyTo(current.period()), Period.LIFETIME);
        if (period.isRate()) {
            throw Refusal.invalid("periodic_reset", "must be one of daily, weekly, monthly, quarterly, or null");
        }
        return policies.edited(caller, current, options.editable(), period, new Alerts(levels, false))
                .withCap(cap);
    }

    private static long amount(String field, BigDecimal number, Metric metric) {
        try {
            return metric.amountOf(number);
        } catch (IllegalArgumentException fault) {
            throw Refusal.invalid(field, String.valueOf(fault.getMessage()));
        }
    }
}
