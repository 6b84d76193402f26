package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.Range;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitOwner;
import dev.bursar.kernel.limit.LimitQuery.ListLimitsOf;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitSettings.Shorthand;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.tenant.TenantId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The fields of an API key that stand for a budget and two quotas of its own. Those are ordinary limits, and can be managed as such. */
@Component
public final class KeyShorthands {
    private final Limits limits;
    private final Queries queries;
    private final Commands commands;

    public record Given(
            Edit<Money> maxBudgetUsd,
            Edit<Period> budgetPeriod,
            @Range(max = LimitSettings.MAX_COUNT) Edit<Long> rpmLimit,
            @Range(max = LimitSettings.MAX_COUNT) Edit<Long> tpmLimit)
            implements Flattened {}

    public record Shown(
            @Nullable Long maxBudgetNanosUsd,
            @Nullable Period budgetPeriod,
            @Nullable LimitId budgetId,
            @Nullable Long rpmLimit,
            @Nullable Long tpmLimit) {}

    /** What is to be done to a key's limits. */
    private record Changes(List<Command> creations, List<Command> edits, List<LimitId> deleted) {}

    KeyShorthands(Limits limits, Queries queries, Commands commands) {
        this.commands = commands;
        this.limits = limits;
        this.queries = queries;
    }

    /**
     * Commits a command to a key together with these limits. Adding a cap needs no further scope. Changing or lifting
     * one needs the scope that the limit's own route does.
     */
    public void sendWith(Command toKey, TenantKey caller, ApiKeyId keyId, Owner owner, Given given) {
        Changes changes = changesFor(caller, keyId, owner, given);
        int more = changes.creations().size() - changes.deleted().size();
        if (more > 0) {
            limits.requireRoom(caller, LimitKind.QUOTA, keyId.value(), more);
        }
        commands.sendAll(Stream.of(List.of(toKey), changes.edits(), changes.creations())
                .flatMap(List::stream)
                .toList());
        changes.deleted().forEach(id -> limits.dropCounters(caller, id));
    }

    private Changes changesFor(TenantKey caller, ApiKeyId keyId, Owner owner, Given given) {
        List<LimitView> existing = queries.ask(new ListLimitsOf(caller.tenantId(), List.of(keyId.value())));
        Optional<LimitView> budget = find(existing, Shorthand.MAX_BUDGET);
        Long amount = given.maxBudgetUsd()
                .map(Money::nanos)
                .applyTo(budget.map(limit -> limit.settings().cap()).orElse(null));
        Period period = requireNonNullElse(
                given.budgetPeriod()
                        .applyTo(budget.map(limit -> limit.settings().period()).orElse(null)),
                Period.LIFETIME);
        if (period.isRate() || (amount == null && given.budgetPeriod().value() != null)) {
            throw Refusal.invalid(
                    "budget_period",
                    "must be one of daily, weekly, monthly, quarterly, lifetime, and needs max_budget_usd");
        }
        LimitOwner key = new LimitOwner(OwnerType.API_KEY, keyId.value(), owner);
        Changes changes = new Changes(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        if (given.maxBudgetUsd().given() || given.budgetPeriod().given()) {
            plan(changes, caller, key, Shorthand.MAX_BUDGET, budget, amount, period);
        }
        for (Shorthand rate : List.of(Shorthand.RPM_LIMIT, Shorthand.TPM_LIMIT)) {
            Edit<Long> cap = rate == Shorthand.RPM_LIMIT ? given.rpmLimit() : given.tpmLimit();
            if (cap.given()) {
                plan(changes, caller, key, rate, find(existing, rate), cap.value(), Period.MINUTE);
            }
        }
        return changes;
    }

    public Function<ApiKeyId, Shown> of(TenantId tenantId, List<ApiKeyId> keyIds) {
        Map<String, List<LimitView>> byKey =
                queries
                        .ask(new ListLimitsOf(
                                tenantId, keyIds.stream().map(ApiKeyId::value).toList()))
                        .stream()
                        .collect(Collectors.groupingBy(limit -> limit.settings().ownerId()));
        return keyId -> shown(byKey.getOrDefault(keyId.value(), List.of()));
    }

    /** @param own one key's limits */
    public static Shown shown(List<LimitView> own) {
        Optional<LimitView> budget = find(own, Shorthand.MAX_BUDGET);
        return new Shown(
                capOf(own, Shorthand.MAX_BUDGET),
                budget.map(limit -> limit.settings().period()).orElse(null),
                budget.map(LimitView::id).orElse(null),
                capOf(own, Shorthand.RPM_LIMIT),
                capOf(own, Shorthand.TPM_LIMIT));
    }

    private void plan(
            Changes changes,
            TenantKey caller,
            LimitOwner key,
            Shorthand field,
            Optional<LimitView> existing,
            @Nullable Long cap,
            Period period) {
        LimitKind kind = field == Shorthand.MAX_BUDGET ? LimitKind.BUDGET : LimitKind.QUOTA;
        if (existing.isPresent()) {
            planEdit(changes, caller, existing.get(), cap, period);
        } else if (cap != null) {
            Metric metric = kind == LimitKind.BUDGET
                    ? Metric.COST
                    : field == Shorthand.RPM_LIMIT ? Metric.REQUESTS : Metric.TOKENS;
            LimitSettings settings = LimitSettings.plain(field.wireName(), key, null, period, metric, cap, field);
            changes.creations().add(limits.creation(caller, kind, LimitId.random(kind), settings));
        }
    }

    private void planEdit(Changes changes, TenantKey caller, LimitView limit, @Nullable Long cap, Period period) {
        boolean budget = limit.kind() == LimitKind.BUDGET;
        LimitSettings current = limit.settings();
        if (cap == null) {
            caller.access().require(budget ? Scope.BUDGETS_DELETE : Scope.QUOTAS_DELETE);
            limits.requireManageable(caller, limit);
            changes.edits().add(limits.deletion(caller, limit));
            changes.deleted().add(limit.id());
        } else if (cap != current.cap() || period != current.period() || current.paused()) {
            caller.access().require(budget ? Scope.BUDGETS_UPDATE : Scope.QUOTAS_UPDATE);
            limits.requireManageable(caller, limit);
            LimitSettings edited = current.withCap(cap)
                    .withSchedule(period, current.timing())
                    .with(current.name(), false, current.alerts(), null);
            changes.edits().add(limits.update(caller, limit, edited));
        }
    }

    /** Null too if the limit has been edited into something else than the field says. */
    private static @Nullable Long capOf(List<LimitView> limits, Shorthand field) {
        return find(limits, field)
                .filter(limit -> !limit.settings().paused()
                        && (field == Shorthand.MAX_BUDGET || limit.settings().period() == Period.MINUTE))
                .map(limit -> limit.settings().cap())
                .orElse(null);
    }

    private static Optional<LimitView> find(List<LimitView> limits, Shorthand field) {
        return limits.stream()
                .filter(limit -> limit.settings().shorthand() == field)
                .findFirst();
    }
}
