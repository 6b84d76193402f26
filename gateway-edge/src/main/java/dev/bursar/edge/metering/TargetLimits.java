package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.routing.Planner;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.model.ModelOptions;
import dev.bursar.kernel.model.ModelView;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The limits that belong to a target and not to a caller: a model's rates, and a role's ceiling. A call goes round them if it can. */
final class TargetLimits {
    private static final long NANOS_PER_CENT = 10_000_000;

    private TargetLimits() {}

    static List<AppliedLimit> of(Target target, @Nullable String sentRole) {
        List<AppliedLimit> limits = new ArrayList<>();
        ModelView model = target.route().model();
        if (model != null) {
            ModelOptions options = model.settings().options();
            addRate(limits, model, "rpm_limit", Metric.REQUESTS, options.rpmLimit());
            addRate(limits, model, "tpm_limit", Metric.TOKENS, options.tpmLimit());
        }
        Long cents = target.ceilingCents();
        if (cents != null) {
            String role = requireNonNullElse(sentRole, Planner.DEFAULT_ROLE);
            LimitId id = new LimitId(target.route().destination().credentialId() + ".role." + role);
            limits.add(new AppliedLimit(
                    LimitRule.plain(id, null, Period.MONTHLY, Metric.COST, cents * NANOS_PER_CENT),
                    "ceiling of the role " + role,
                    ErrorCode.RATE_LIMITED,
                    "",
                    AppliedLimit.Reach.SEVERAL_CALLERS));
        }
        return limits;
    }

    private static void addRate(
            List<AppliedLimit> limits, ModelView model, String field, Metric metric, @Nullable Long cap) {
        if (cap != null) {
            limits.add(new AppliedLimit(
                    LimitRule.plain(new LimitId(model.id() + "." + field), null, Period.MINUTE, metric, cap),
                    field + " of the model " + model.settings().name(),
                    ErrorCode.RATE_LIMITED,
                    "",
                    AppliedLimit.Reach.SEVERAL_CALLERS));
        }
    }
}
