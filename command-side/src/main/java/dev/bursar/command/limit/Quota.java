package dev.bursar.command.limit;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.kernel.limit.LimitCommand.CreateQuota;
import dev.bursar.kernel.limit.LimitCommand.DeleteQuota;
import dev.bursar.kernel.limit.LimitCommand.UpdateQuota;
import dev.bursar.kernel.limit.LimitEvent.QuotaCreated;
import dev.bursar.kernel.limit.LimitEvent.QuotaDeleted;
import dev.bursar.kernel.limit.LimitEvent.QuotaUpdated;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitSettings;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** The definition of a cap on requests or tokens. What was used against it is in the ledger. */
public class Quota {
    @AggregateIdentifier
    private LimitId id;

    private @Nullable LimitSettings settings;

    Quota() {}

    @CommandHandler
    public Quota(CreateQuota command) {
        apply(new QuotaCreated(command.stamp(), command.id(), command.settings()));
    }

    @CommandHandler
    void handle(UpdateQuota command) {
        if (!command.settings().equals(settings)) {
            apply(new QuotaUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteQuota command) {
        apply(new QuotaDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(QuotaCreated event) {
        id = event.limitId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(QuotaUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(QuotaDeleted event) {
        markDeleted();
    }
}
