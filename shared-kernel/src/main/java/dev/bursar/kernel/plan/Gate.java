package dev.bursar.kernel.plan;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.tenant.TenantView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One of a plan's caps, as the ledger counts it. */
public enum Gate implements WireName {
    TRIAL_TOKENS(Period.LIFETIME, Metric.TOKENS, ErrorCode.TRIAL_EXHAUSTED),
    TRIAL_CALLS(Period.LIFETIME, Metric.REQUESTS, ErrorCode.TRIAL_EXHAUSTED),
    MONTHLY_TOKENS(Period.MONTHLY, Metric.TOKENS, ErrorCode.PLATFORM_CAP_EXCEEDED),
    MONTHLY_CALLS(Period.MONTHLY, Metric.REQUESTS, ErrorCode.PLATFORM_CAP_EXCEEDED),
    WEEKLY_CALLS(Period.WEEKLY, Metric.REQUESTS, ErrorCode.PLAN_WEEKLY_QUOTA_EXHAUSTED),
    HOURLY_CALLS(Period.HOURLY, Metric.REQUESTS, ErrorCode.PLAN_HOURLY_RATE_LIMIT);

    private final Period period;
    private final Metric metric;
    private final ErrorCode whenSpent;

    Gate(Period period, Metric metric, ErrorCode whenSpent) {
        this.period = period;
        this.metric = metric;
        this.whenSpent = whenSpent;
    }

    public static List<Gate> of(Mode mode) {
        return switch (mode) {
            case TRIAL -> List.of(TRIAL_TOKENS, TRIAL_CALLS, WEEKLY_CALLS, HOURLY_CALLS);
            case PLATFORM -> List.of(MONTHLY_TOKENS, MONTHLY_CALLS, WEEKLY_CALLS, HOURLY_CALLS);
            case BYOK, DISABLED -> List.of();
        };
    }

    public ErrorCode whenSpent() {
        return whenSpent;
    }

    /** The counter is the tenant's and not the plan's, so a change of plan keeps what was used. Each trial has its own. */
    LimitRule ruleFor(TenantView tenant, long cap) {
        String trial = period == Period.LIFETIME ? "." + tenant.standing().trials() : "";
        return LimitRule.plain(new LimitId(tenant.id() + "." + wireName() + trial), null, period, metric, cap);
    }

    @Nullable
    Long in(Caps caps) {
        return switch (this) {
            case TRIAL_TOKENS -> caps.trialTokensLimit();
            case TRIAL_CALLS -> caps.trialCallsLimit();
            case MONTHLY_TOKENS -> caps.tokensLimit();
            case MONTHLY_CALLS -> caps.callsLimit();
            case WEEKLY_CALLS -> caps.weeklyCallsLimit();
            case HOURLY_CALLS -> caps.hourlyCallsLimit();
        };
    }
}
