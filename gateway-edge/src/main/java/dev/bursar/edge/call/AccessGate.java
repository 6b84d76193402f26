package dev.bursar.edge.call;

import dev.bursar.edge.metering.PlanLimits;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.plan.Gate;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.Standing;
import dev.bursar.kernel.plan.Subscription;
import dev.bursar.kernel.plan.Terms;
import java.time.Instant;

/** The operator's say in a call, apart from the caps, which are the ledger's. */
public final class AccessGate {
    private AccessGate() {}

    public static void admit(Terms terms) {
        terms.platform().requireServing();
        Standing standing = terms.tenant().standing();
        if (standing.mode() == Mode.DISABLED) {
            throw new Refusal(
                    ErrorCode.AI_DISABLED,
                    standing.locked()
                            ? "The operator has disabled this tenant's calls."
                            : "This tenant has disabled its calls.");
        }
    }

    /** A tenant's own key needs no subscription, and passes by its plan. */
    public static void admit(Terms terms, Route route, Instant now) {
        if (!route.isPlatform()) {
            return;
        }
        Standing standing = terms.tenant().standing();
        Subscription.Status subscription = standing.subscription().statusAt(now);
        if (standing.mode() == Mode.PLATFORM && subscription != Subscription.Status.ACTIVE) {
            throw new Refusal(
                    ErrorCode.SUBSCRIPTION_INACTIVE,
                    "The tenant's subscription is " + subscription.wireName() + ". " + PlanLimits.WAY_OUT);
        }
        for (Gate gate : Gate.of(standing.mode())) {
            if (terms.capOf(gate) == 0) {
                throw new Refusal(
                        ErrorCode.PLAN_HARD_OFF,
                        "Calls with the operator's keys are off for this tenant: its " + gate.wireName() + " cap is 0. "
                                + PlanLimits.WAY_OUT);
            }
        }
    }
}
