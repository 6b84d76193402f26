package dev.bursar.control.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.input.Range;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageQuery.Granularity;
import dev.bursar.kernel.usage.UsageQuery.Grouping;
import dev.bursar.kernel.usage.UsageQuery.ListUsageRecords;
import dev.bursar.kernel.usage.UsageQuery.Narrowing;
import dev.bursar.kernel.usage.UsageQuery.SumUsage;
import dev.bursar.kernel.usage.UsageRecord;
import dev.bursar.kernel.usage.UsageTotals;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/api-keys/{id}")
record KeyUsageController(Queries queries) {
    private static final int USUAL_DAYS = 30;
    private static final int RECENT_CALLS = 10;

    record Days(
            @Range(min = 1, max = 366) @Nullable Integer days,
            @Nullable ZoneId timezone) implements QueryParameters {}

    record Budget(
            LimitId id,
            String name,
            Period period,
            boolean active,
            long capNanosUsd,
            long spentNanosUsd,
            long reservedNanosUsd,
            long remainingNanosUsd,
            @Nullable Instant resetsAt) {
        static Budget of(LimitStanding standing) {
            LimitSettings settings = standing.limit().settings();
            Headroom room = standing.room();
            return new Budget(
                    standing.limit().id(),
                    settings.name(),
                    settings.period(),
                    !settings.paused(),
                    room.cap(),
                    room.tally().used(),
                    room.tally().held(),
                    room.remaining(),
                    room.window().until());
        }
    }

    /** @param budgets the key's own */
    record Spend(
            ApiKeyId apiKeyId,
            BigInteger todayNanosUsd,
            BigInteger monthNanosUsd,
            BigInteger lifetimeNanosUsd,
            List<Budget> budgets) {}

    /** @param recentRequests empty for a caller that may not list calls */
    record Analytics(
            ApiKeyId apiKeyId,
            Instant from,
            UsageTotals totals,
            List<UsageTotals> byModel,
            List<UsageTotals> byDay,
            List<UsageRecord> recentRequests) {}

    record Zone(@Nullable ZoneId timezone) implements QueryParameters {}

    @GetMapping("/spend")
    @Requires(Scope.ANALYTICS_VIEW)
    Spend spend(TenantKey caller, @PathVariable ApiKeyId id, Zone query) {
        UsageFilter calls = callsOf(caller, id);
        Function<Period, BigInteger> cost = period -> sum(
                        calls.between(
                                period.windowAt(caller.clock().instant(), Groupings.zoneOr(query.timezone()))
                                        .from(),
                                null),
                        Grouping.by())
                .get(0)
                .costNanosUsd();
        return new Spend(
                id,
                cost.apply(Period.DAILY),
                cost.apply(Period.MONTHLY),
                cost.apply(Period.LIFETIME),
                Page.all(page -> queries.ask(new ListLimitStandings(
                                caller.tenantId(), caller.access().sight(), LimitKind.BUDGET, id.value(), page)))
                        .map(Budget::of)
                        .toList());
    }

    @GetMapping("/analytics")
    @Requires(Scope.ANALYTICS_VIEW)
    Analytics analytics(TenantKey caller, @PathVariable ApiKeyId id, Days query) {
        ZoneId zone = Groupings.zoneOr(query.timezone());
        Instant from = LocalDate.ofInstant(caller.clock().instant(), zone)
                .minusDays(requireNonNullElse(query.days(), USUAL_DAYS) - 1)
                .atStartOfDay(zone)
                .toInstant();
        UsageFilter calls = callsOf(caller, id).between(from, null);
        return new Analytics(
                id,
                from,
                sum(calls, Grouping.by()).get(0),
                sum(calls, Grouping.by(UsageDimension.MODEL)),
                sum(calls, Groupings.of(List.of(), Granularity.DAY, zone)),
                caller.access().rights().scopes().allow(Scope.LOGS_LIST)
                        ? queries.ask(new ListUsageRecords(calls, Narrowing.NONE, new PageRequest(RECENT_CALLS, null)))
                                .data()
                        : List.of());
    }

    private UsageFilter callsOf(TenantKey caller, ApiKeyId id) {
        if (!caller.reach()
                .contains(queries.ask(new GetApiKey(caller.tenantId(), id)).owner())) {
            throw Refusal.notFound("API key");
        }
        return UsageFilter.within(caller.tenantId(), caller.reach()).with(UsageDimension.API_KEY_ID, id.value());
    }

    private List<UsageTotals> sum(UsageFilter calls, Grouping grouping) {
        return Page.all(page -> queries.ask(new SumUsage(calls, grouping, page)))
                .toList();
    }
}
