package dev.bursar.command.plan;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.kernel.plan.PlanSettings;
import dev.bursar.kernel.plan.PlanView;
import dev.bursar.kernel.plan.PlatformCommand.CreatePlan;
import dev.bursar.kernel.plan.PlatformCommand.UpdatePlan;
import dev.bursar.kernel.plan.PlatformEvent.PlanCreated;
import dev.bursar.kernel.plan.PlatformEvent.PlanUpdated;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** A plan is never deleted, because tenants and their history name it. It can be made inactive. */
public class Plan {
    @AggregateIdentifier
    private String id;

    private String code = "";
    private @Nullable PlanSettings settings;

    Plan() {}

    @CommandHandler
    public Plan(CreatePlan command) {
        apply(new PlanCreated(command.stamp(), command.code(), command.settings()));
    }

    @CommandHandler
    void handle(UpdatePlan command) {
        if (!command.settings().equals(settings)) {
            apply(new PlanUpdated(command.stamp(), code, command.settings()));
        }
    }

    public String id() {
        return id;
    }

    @EventSourcingHandler
    void on(PlanCreated event) {
        id = PlanView.aggregateIdOf(event.code());
        code = event.code();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(PlanUpdated event) {
        settings = event.settings();
    }
}
