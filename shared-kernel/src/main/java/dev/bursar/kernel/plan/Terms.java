package dev.bursar.kernel.plan;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantView;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the operator grants one tenant: its overrides, then its plan, then the defaults. */
public record Terms(TenantView tenant, PlanView plan, PlatformView platform) {
    public long capOf(Gate gate) {
        return Stream.of(
                        tenant.standing().overrides(),
                        plan.settings().caps(),
                        platform.defaults().caps())
                .map(gate::in)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(Caps.UNLIMITED);
    }

    /** Empty if it is unlimited, and so is not counted. */
    public Optional<LimitRule> ruleOf(Gate gate) {
        long cap = capOf(gate);
        return cap == Caps.UNLIMITED ? Optional.empty() : Optional.of(gate.ruleFor(tenant, cap));
    }

    public List<Entitlement> entitlements() {
        return requireNonNullElse(plan.settings().entitlements(), List.of(Entitlement.values()));
    }

    /** Null for all. */
    public @Nullable List<String> allowedByokProviders() {
        List<String> own = plan.settings().allowedByokProviders();
        return own != null || tenant.id().equals(TenantId.PLATFORM)
                ? own
                : platform.defaults().allowedByokProviders();
    }

    public void require(Entitlement entitlement) {
        if (!entitlements().contains(entitlement)) {
            throw new Refusal(
                    ErrorCode.ENTITLEMENT_REQUIRED,
                    "The plan " + plan.id() + " does not have " + entitlement.wireName()
                            + ". What is set up goes on working, and can be removed but not edited.");
        }
    }

    public void requireProvider(String provider) {
        List<String> allowed = allowedByokProviders();
        if (allowed != null && !allowed.contains(provider)) {
            throw Refusal.invalid(
                    ErrorCode.PROVIDER_NOT_ALLOWED,
                    List.of(new FieldError(
                            "provider", "is not among those that the plan " + plan.id() + " allows: " + allowed)));
        }
    }
}
