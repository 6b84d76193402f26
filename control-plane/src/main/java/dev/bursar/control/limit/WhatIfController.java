package dev.bursar.control.limit;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.model.PricingBody;
import dev.bursar.control.usage.Replays;
import dev.bursar.control.usage.UsageSelection;
import dev.bursar.control.web.LongWork;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageQuery.ScanUsageRecords;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Replays past calls against a limit or a price that does not exist, and changes nothing. */
@RestController
record WhatIfController(
        Queries queries,
        Providers providers,
        LongWork longWork,
        BudgetController budgets,
        QuotaController quotas,
        UsageLimitController usageLimits,
        RateLimitController rateLimits) {
    private static final long MOST_CALLS = 2_000_000;
    private static final int CALLS_PER_READ = 5_000;

    record Proposal(
            UsageSelection selection,
            BudgetController.@Nullable Create budget,
            QuotaController.@Nullable Create quota,
            UsageLimitController.@Nullable Create usageLimit,
            RateLimitController.@Nullable Create rateLimit,
            @Nullable PricingBody pricing)
            implements JsonBody {}

    @PostMapping("/v1/what-if")
    @Requires(Scope.ANALYTICS_VIEW)
    Simulation.Report replay(TenantKey caller, Proposal body) {
        Map<LimitKind, LimitSettings> limits = new EnumMap<>(LimitKind.class);
        Optional.ofNullable(body.budget())
                .ifPresent(given -> limits.put(LimitKind.BUDGET, budgets.draft(caller, given)));
        Optional.ofNullable(body.quota()).ifPresent(given -> limits.put(LimitKind.QUOTA, quotas.draft(caller, given)));
        Optional.ofNullable(body.usageLimit())
                .ifPresent(given -> limits.put(LimitKind.USAGE_LIMIT, usageLimits.draft(caller, given)));
        Optional.ofNullable(body.rateLimit())
                .ifPresent(given -> limits.put(LimitKind.RATE_LIMIT, rateLimits.draft(caller, given)));
        if (limits.isEmpty() && body.pricing() == null) {
            throw Refusal.invalid("budget", "or one of quota, usage_limit, rate_limit and pricing is required");
        }
        limits.forEach(Limits::requireSound);
        UsageFilter filter = body.selection().toFilter(caller);
        Simulation simulation = new Simulation(
                limits,
                body.pricing() == null ? null : body.pricing().toPricing(),
                new PastFacts(caller.tenantId(), queries, providers));
        Replays.requireAtMost(MOST_CALLS, filter, queries);
        return longWork.run(caller.tenantId(), () -> {
            Page.all(part -> queries.ask(new ScanUsageRecords(filter, new PageRequest(CALLS_PER_READ, part.cursor()))))
                    .forEach(simulation::replay);
            return simulation.report();
        });
    }
}
