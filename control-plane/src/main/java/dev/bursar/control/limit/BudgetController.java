package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitCommand.CreateBudget;
import dev.bursar.kernel.limit.LimitCommand.DeleteBudget;
import dev.bursar.kernel.limit.LimitCommand.UpdateBudget;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.money.Money;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/budgets")
public class BudgetController {
    private final Commands commands;
    private final Queries queries;
    private final LimitOwners owners;

    record Create(
            String name,
            OwnerType ownerType,
            @Nullable String ownerId,
            Period period,
            Money amountUsd,
            @Text(TextForm.MODEL_NAME) @Nullable List<String> models)
            implements JsonBody {}

    record Change(@Nullable String name, @Nullable Money amountUsd) implements JsonBody {
        LimitSettings applyTo(LimitSettings current) {
            return current.with(
                    requireNonNullElse(name, current.name()), amountUsd == null ? current.cap() : amountUsd.nanos());
        }
    }

    record BudgetView(
            @JsonUnwrapped LimitSummary summary,
            long amountNanosUsd,
            long spentNanosUsd,
            long reservedNanosUsd,
            long remainingNanosUsd,
            long version)
            implements View {
        static BudgetView of(LimitStanding now) {
            return new BudgetView(
                    LimitSummary.of(now),
                    now.limit().settings().cap(),
                    now.used(),
                    now.held(),
                    now.remaining(),
                    now.limit().version());
        }
    }

    public BudgetController(Commands commands, Queries queries, LimitOwners owners) {
        this.commands = commands;
        this.queries = queries;
        this.owners = owners;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Scope.BUDGETS_CREATE)
    BudgetView create(TenantKey caller, Create body) {
        if (body.period().isRate()) {
            throw Refusal.invalid("period", "must be one of daily, weekly, monthly, quarterly, lifetime");
        }
        LimitId id = LimitId.random(LimitKind.BUDGET);
        LimitOwners.Found owner = owners.find(caller, body.ownerType(), body.ownerId());
        commands.send(new CreateBudget(
                caller.stamp(),
                id,
                new LimitSettings(
                        body.name(),
                        owner.type(),
                        owner.id(),
                        owner.within(),
                        LimitOwners.checked(body.models()),
                        body.period(),
                        Metric.COST,
                        body.amountUsd().nanos())));
        return get(caller, id);
    }

    @GetMapping
    @Requires(Scope.BUDGETS_LIST)
    Page<BudgetView> list(TenantKey caller, Paging query) {
        return queries.ask(new ListLimitStandings(
                        caller.tenantId(), caller.access().sight(), LimitKind.BUDGET, query.page()))
                .map(BudgetView::of);
    }

    @GetMapping("/{id}")
    @Requires(Scope.BUDGETS_READ)
    BudgetView get(TenantKey caller, @PathVariable LimitId id) {
        return BudgetView.of(owners.visible(caller, LimitKind.BUDGET, id));
    }

    @PatchMapping("/{id}")
    @Requires(Scope.BUDGETS_UPDATE)
    BudgetView change(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch, Change body) {
        ifMatch.edit(
                () -> read(caller, id),
                current -> commands.send(
                        new UpdateBudget(caller.stamp(), id, current.version(), body.applyTo(current.settings()))));
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.BUDGETS_DELETE)
    void delete(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> read(caller, id),
                current -> commands.send(new DeleteBudget(caller.stamp(), id, current.version())));
    }

    private LimitView read(TenantKey caller, LimitId id) {
        return owners.manageable(caller, LimitKind.BUDGET, id);
    }
}
