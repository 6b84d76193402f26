package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.AsOf;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.Range;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.limit.Alerts;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.RateUnit;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Entitlement;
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
@RequestMapping("/v1/policies/rate-limits")
record RateLimitController(Limits limits, Policies policies) {
    private static final LimitKind KIND = LimitKind.RATE_LIMIT;

    record Create(
            PolicyBodies.Fixed fixed,
            Metric type,
            RateUnit unit,
            @Range(min = 1, max = LimitSettings.MAX_COUNT) Long value,
            PolicyBodies.Editable editable)
            implements JsonBody {}

    record Change(
            @Nullable RateUnit unit,

            @Range(min = 1, max = LimitSettings.MAX_COUNT) @Nullable
            Long value,

            PolicyBodies.Editable editable)
            implements JsonBody {}

    record Shown(@JsonUnwrapped PolicyBodies.Summary summary, RateUnit unit, long value, long version) implements View {
        static Shown of(LimitStanding now) {
            LimitSettings policy = now.limit().settings();
            return new Shown(
                    PolicyBodies.Summary.of(now),
                    RateUnit.of(policy.period()),
                    policy.cap(),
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
        LimitSettings draft =
                policies.draft(caller, KIND, body.fixed(), body.type(), List.of(Metric.REQUESTS, Metric.TOKENS));
        return policies.edited(caller, draft, body.editable(), body.unit().period(), Alerts.NONE)
                .withCap(body.value());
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
                caller,
                KIND,
                id,
                ifMatch,
                current -> policies.edited(
                                caller,
                                current,
                                body.editable(),
                                body.unit() == null
                                        ? current.period()
                                        : body.unit().period(),
                                Alerts.NONE)
                        .withCap(requireNonNullElse(body.value(), current.cap()))));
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
}
