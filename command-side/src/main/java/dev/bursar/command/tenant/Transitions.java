package dev.bursar.command.tenant;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.Standing;
import dev.bursar.kernel.plan.Subscription;
import dev.bursar.kernel.tenant.TenantCommand.SetStanding;

/** Who may move a tenant from which mode to which. */
final class Transitions {
    private Transitions() {}

    static Standing byOperator(Standing current, SetStanding command) {
        Mode mode = requireNonNullElse(command.mode(), current.mode());
        if (mode != current.mode() && mode == Mode.TRIAL) {
            throw refusal(current, mode, "A trial begins with reset-trial, from disabled.");
        }
        if (mode != current.mode()
                && mode == Mode.PLATFORM
                && command.subscription().statusAt(command.stamp().at()) != Subscription.Status.ACTIVE) {
            throw new Refusal(
                    ErrorCode.SUBSCRIPTION_REQUIRED,
                    "The mode platform needs an active subscription, with subscription_valid_until in the future.");
        }
        return new Standing(
                mode,
                command.mode() == null ? current.locked() : mode == Mode.DISABLED,
                command.subscription(),
                command.overrides(),
                current.trials());
    }

    static Standing newTrial(Standing current) {
        if (current.mode() != Mode.DISABLED) {
            throw refusal(current, Mode.TRIAL, "Disable the tenant first.");
        }
        return new Standing(Mode.TRIAL, false, current.subscription(), current.overrides(), current.trials() + 1);
    }

    static Standing byTenant(Standing current, Mode mode) {
        if (mode == current.mode()) {
            return current;
        }
        if (mode.usesPlatformKeys() || current.locked()) {
            throw refusal(current, mode, "Only the operator can do that.");
        }
        return new Standing(mode, false, current.subscription(), current.overrides(), current.trials());
    }

    private static Refusal refusal(Standing current, Mode wanted, String remedy) {
        return new Refusal(
                ErrorCode.INVALID_MODE_TRANSITION,
                "The mode cannot go from " + current.mode().wireName() + " to " + wanted.wireName() + ". " + remedy);
    }
}
