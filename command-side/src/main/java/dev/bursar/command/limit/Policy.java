package dev.bursar.command.limit;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.kernel.limit.LimitCommand.CreatePolicy;
import dev.bursar.kernel.limit.LimitCommand.DeletePolicy;
import dev.bursar.kernel.limit.LimitCommand.UpdatePolicy;
import dev.bursar.kernel.limit.LimitEvent.PolicyCreated;
import dev.bursar.kernel.limit.LimitEvent.PolicyDeleted;
import dev.bursar.kernel.limit.LimitEvent.PolicyUpdated;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitSettings;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** The definition of a usage limit or a rate limit with conditions and groups. Its counters are in the ledger. */
public class Policy {
    @AggregateIdentifier
    private LimitId id;

    private @Nullable LimitSettings settings;

    Policy() {}

    @CommandHandler
    public Policy(CreatePolicy command) {
        apply(new PolicyCreated(command.stamp(), command.id(), command.kind(), command.settings()));
    }

    @CommandHandler
    void handle(UpdatePolicy command) {
        if (!command.settings().equals(settings)) {
            apply(new PolicyUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeletePolicy command) {
        apply(new PolicyDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(PolicyCreated event) {
        id = event.limitId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(PolicyUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(PolicyDeleted event) {
        markDeleted();
    }
}
