package dev.bursar.control.limit;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.usage.LedgerAdjustments;
import dev.bursar.control.web.IfMatch;
import dev.bursar.control.web.LongWork;
import dev.bursar.kernel.audit.AuditQuery.GetLimitAsOf;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.LedgerCommand.Adjustment;
import dev.bursar.kernel.ledger.LedgerCommand.CreditLimit;
import dev.bursar.kernel.ledger.LedgerCommand.DropCounters;
import dev.bursar.kernel.ledger.LedgerCommand.ExtendWindow;
import dev.bursar.kernel.ledger.LedgerCommand.ResetLimit;
import dev.bursar.kernel.limit.LimitCommand.CreateBudget;
import dev.bursar.kernel.limit.LimitCommand.CreatePolicy;
import dev.bursar.kernel.limit.LimitCommand.CreateQuota;
import dev.bursar.kernel.limit.LimitCommand.DeleteBudget;
import dev.bursar.kernel.limit.LimitCommand.DeletePolicy;
import dev.bursar.kernel.limit.LimitCommand.DeleteQuota;
import dev.bursar.kernel.limit.LimitCommand.UpdateBudget;
import dev.bursar.kernel.limit.LimitCommand.UpdatePolicy;
import dev.bursar.kernel.limit.LimitCommand.UpdateQuota;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitQuery.CountPolicies;
import dev.bursar.kernel.limit.LimitQuery.GetLimit;
import dev.bursar.kernel.limit.LimitQuery.GetLimitStanding;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitQuery.ListLimitsOf;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.limit.Timing;
import dev.bursar.kernel.limit.Window;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Makes, reads, edits and adjusts every kind of limit. The controllers only give each kind its own words. */
@Component
record Limits(Commands commands, Queries queries, LedgerAdjustments ledger, LongWork longWork) {
    private static final int MOST_PER_OWNER = 50;
    private static final int MOST_POLICIES = 500;

    record Filter(@Nullable String ownerId, PageRequest page) implements QueryParameters {}

    record Reason(@Text(TextForm.DESCRIPTION) @Nullable String reason) implements JsonBody {}

    LimitId create(TenantKey caller, LimitKind kind, LimitSettings settings) {
        LimitId id = LimitId.random(kind);
        Command creation = creation(caller, kind, id, settings);
        requireRoom(caller, kind, settings.ownerId(), 1);
        commands.send(creation);
        return id;
    }

    Command creation(TenantKey caller, LimitKind kind, LimitId id, LimitSettings settings) {
        LimitOwners.requireControl(caller, kind, settings.ownerType(), settings.within());
        requireSound(kind, settings);
        return switch (kind) {
            case BUDGET -> new CreateBudget(caller.stamp(), id, settings);
            case QUOTA -> new CreateQuota(caller.stamp(), id, settings);
            case USAGE_LIMIT, RATE_LIMIT -> new CreatePolicy(caller.stamp(), id, kind, settings);
        };
    }

    Page<LimitStanding> list(TenantKey caller, LimitKind kind, @Nullable String ownerId, PageRequest page) {
        return queries.ask(
                new ListLimitStandings(caller.tenantId(), caller.access().sight(), kind, ownerId, page));
    }

    LimitStanding get(TenantKey caller, LimitKind kind, LimitId id) {
        return get(caller, kind, id, null);
    }

    LimitStanding get(TenantKey caller, LimitKind kind, LimitId id, @Nullable Instant asOf) {
        LimitStanding standing = asOf == null
                ? queries.ask(new GetLimitStanding(caller.tenantId(), kind, id))
                : longWork.run(
                        caller.tenantId(), () -> queries.ask(new GetLimitAsOf(caller.tenantId(), kind, id, asOf)));
        caller.requireSight(standing.limit().settings().within(), kind.noun());
        return standing;
    }

    LimitStanding change(
            TenantKey caller, LimitKind kind, LimitId id, IfMatch ifMatch, UnaryOperator<LimitSettings> edit) {
        ifMatch.edit(
                () -> manageable(caller, kind, id),
                current -> commands.send(update(caller, current, edit.apply(current.settings()))));
        return get(caller, kind, id);
    }

    Command update(TenantKey caller, LimitView current, LimitSettings settings) {
        requireSound(current.kind(), settings);
        LimitSettings kept = keepingSpend(caller, current, settings);
        return switch (current.kind()) {
            case BUDGET -> new UpdateBudget(caller.stamp(), current.id(), current.version(), kept);
            case QUOTA -> new UpdateQuota(caller.stamp(), current.id(), current.version(), kept);
            case USAGE_LIMIT, RATE_LIMIT -> new UpdatePolicy(caller.stamp(), current.id(), current.version(), kept);
        };
    }

    void delete(TenantKey caller, LimitKind kind, LimitId id, IfMatch ifMatch) {
        ifMatch.edit(() -> manageable(caller, kind, id), current -> commands.send(deletion(caller, current)));
        dropCounters(caller, id);
    }

    Command deletion(TenantKey caller, LimitView current) {
        return switch (current.kind()) {
            case BUDGET -> new DeleteBudget(caller.stamp(), current.id(), current.version());
            case QUOTA -> new DeleteQuota(caller.stamp(), current.id(), current.version());
            case USAGE_LIMIT, RATE_LIMIT -> new DeletePolicy(caller.stamp(), current.id(), current.version());
        };
    }

    /** For a limit that has been deleted. */
    void dropCounters(TenantKey caller, LimitId id) {
        adjust(new DropCounters(caller.stamp().forPart(), id));
    }

    /** @param group finds the group among the limit's; null for all of them */
    LimitStanding reset(
            TenantKey caller,
            LimitKind kind,
            LimitId id,
            Function<LimitSettings, @Nullable String> group,
            @Nullable String reason) {
        LimitView limit = manageable(caller, kind, id);
        adjust(new ResetLimit(caller.stamp(), limit.ruleFor(group.apply(limit.settings())), reason));
        return get(caller, kind, id);
    }

    LimitStanding credit(TenantKey caller, LimitKind kind, LimitId id, long amount, @Nullable String reason) {
        adjust(new CreditLimit(caller.stamp(), manageable(caller, kind, id).ruleFor(null), amount, reason));
        return get(caller, kind, id);
    }

    LimitView manageable(TenantKey caller, LimitKind kind, LimitId id) {
        LimitView limit = queries.ask(new GetLimit(caller.tenantId(), kind, id));
        requireManageable(caller, limit);
        return limit;
    }

    void requireManageable(TenantKey caller, LimitView limit) {
        caller.requireSight(limit.settings().within(), limit.kind().noun());
        LimitOwners.requireControl(
                caller,
                limit.kind(),
                limit.settings().ownerType(),
                limit.settings().within());
    }

    /** On another calendar, the open window keeps its start and takes the new end. The ledger is told first, which does no harm if the edit then fails. */
    private LimitSettings keepingSpend(TenantKey caller, LimitView current, LimitSettings edited) {
        LimitSettings before = current.settings();
        Timing timing = edited.timing();
        if (before.period() == edited.period() && before.timing().timezone().equals(timing.timezone())) {
            return edited;
        }
        Instant now = caller.clock().instant();
        Window bridge = new Window(
                before.timing().windowAt(before.period(), now).from(),
                edited.period().windowAt(now, timing.timezone()).until());
        adjust(new ExtendWindow(caller.stamp().forPart(), current.id(), bridge));
        return edited.withSchedule(
                edited.period(),
                new Timing(timing.timezone(), timing.startAt(), timing.endAt(), timing.rollover(), bridge));
    }

    private void adjust(Adjustment command) {
        if (!ledger.adjust(command)) {
            throw new Refusal(ErrorCode.VALIDATION_FAILED, "The limit has as much credit as it can hold.");
        }
    }

    void requireRoom(TenantKey caller, LimitKind kind, String ownerId, int more) {
        if (kind.isPolicy() && queries.ask(new CountPolicies(caller.tenantId())) + more > MOST_POLICIES) {
            throw new Refusal(
                    ErrorCode.TOO_MANY_LIMITS,
                    "A tenant can have " + MOST_POLICIES + " policies. One with group_by can do the work of many.");
        }
        if (!kind.isPolicy()
                && queries.ask(new ListLimitsOf(caller.tenantId(), List.of(ownerId))).stream()
                                        .filter(limit -> !limit.kind().isPolicy())
                                        .count()
                                + more
                        > MOST_PER_OWNER) {
            throw new Refusal(
                    ErrorCode.TOO_MANY_LIMITS, "One owner can have " + MOST_PER_OWNER + " budgets and quotas.");
        }
    }

    static void requireSound(LimitKind kind, LimitSettings settings) {
        Timing timing = settings.timing();
        if (kind == LimitKind.BUDGET && settings.period().isRate()) {
            throw Refusal.invalid("period", "must be one of daily, weekly, monthly, quarterly, lifetime");
        }
        if (timing.rollover() && (settings.period().isRate() || settings.period() == Period.LIFETIME)) {
            throw Refusal.invalid("rollover", "needs a period from daily to quarterly");
        }
        if (timing.startAt() != null
                && timing.endAt() != null
                && !timing.endAt().isAfter(timing.startAt())) {
            throw Refusal.invalid("end_at", "must be after start_at");
        }
    }
}
