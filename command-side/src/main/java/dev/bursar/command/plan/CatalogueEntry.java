package dev.bursar.command.plan;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.kernel.plan.CatalogueEntryId;
import dev.bursar.kernel.plan.CatalogueEntrySettings;
import dev.bursar.kernel.plan.PlatformCommand.AddCatalogueEntry;
import dev.bursar.kernel.plan.PlatformCommand.RemoveCatalogueEntry;
import dev.bursar.kernel.plan.PlatformCommand.UpdateCatalogueEntry;
import dev.bursar.kernel.plan.PlatformEvent.CatalogueEntryAdded;
import dev.bursar.kernel.plan.PlatformEvent.CatalogueEntryRemoved;
import dev.bursar.kernel.plan.PlatformEvent.CatalogueEntryUpdated;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

public class CatalogueEntry {
    @AggregateIdentifier
    private CatalogueEntryId id;

    private @Nullable CatalogueEntrySettings settings;

    CatalogueEntry() {}

    @CommandHandler
    public CatalogueEntry(AddCatalogueEntry command) {
        apply(new CatalogueEntryAdded(command.stamp(), command.id(), command.settings()));
    }

    @CommandHandler
    void handle(UpdateCatalogueEntry command) {
        if (!command.settings().equals(settings)) {
            apply(new CatalogueEntryUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(RemoveCatalogueEntry command) {
        apply(new CatalogueEntryRemoved(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(CatalogueEntryAdded event) {
        id = event.entryId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(CatalogueEntryUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(CatalogueEntryRemoved event) {
        markDeleted();
    }
}
