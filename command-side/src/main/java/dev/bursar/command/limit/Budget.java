package dev.bursar.command.limit;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.kernel.limit.LimitCommand.CreateBudget;
import dev.bursar.kernel.limit.LimitCommand.DeleteBudget;
import dev.bursar.kernel.limit.LimitCommand.UpdateBudget;
import dev.bursar.kernel.limit.LimitEvent.BudgetCreated;
import dev.bursar.kernel.limit.LimitEvent.BudgetDeleted;
import dev.bursar.kernel.limit.LimitEvent.BudgetUpdated;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitSettings;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** The definition of a cap on money. What was spent against it is in the ledger, so an edit keeps the spend. */
public class Budget {
    @AggregateIdentifier
    private LimitId id;

    private @Nullable LimitSettings settings;

    Budget() {}

    @CommandHandler
    public Budget(CreateBudget command) {
        apply(new BudgetCreated(command.stamp(), command.id(), command.settings()));
    }

    @CommandHandler
    void handle(UpdateBudget command) {
        if (!command.settings().equals(settings)) {
            apply(new BudgetUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteBudget command) {
        apply(new BudgetDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(BudgetCreated event) {
        id = event.limitId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(BudgetUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(BudgetDeleted event) {
        markDeleted();
    }
}
