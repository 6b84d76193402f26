package dev.bursar.edge.metering;

import dev.bursar.kernel.plan.Gate;
import dev.bursar.kernel.plan.Terms;
import java.util.List;

/** The caps of a tenant's plan or trial, which count only calls with the operator's keys. */
public final class PlanLimits {
    public static final String WAY_OUT = "Calls with a provider key of the tenant's own are not affected.";

    private PlanLimits() {}

    static List<AppliedLimit> of(Terms terms) {
        return Gate.of(terms.tenant().standing().mode()).stream()
                .flatMap(gate -> terms
                        .ruleOf(gate)
                        .map(rule -> new AppliedLimit(
                                rule,
                                gate.wireName() + " cap of the plan "
                                        + terms.plan().id(),
                                gate.whenSpent(),
                                " " + WAY_OUT,
                                AppliedLimit.Reach.PLAN))
                        .stream())
                .toList();
    }
}
