package dev.bursar.command.model;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.kernel.model.ModelCommand.CreateModel;
import dev.bursar.kernel.model.ModelCommand.DeleteModel;
import dev.bursar.kernel.model.ModelCommand.UpdateModel;
import dev.bursar.kernel.model.ModelEvent.ModelCreated;
import dev.bursar.kernel.model.ModelEvent.ModelDeleted;
import dev.bursar.kernel.model.ModelEvent.ModelUpdated;
import dev.bursar.kernel.model.ModelId;
import dev.bursar.kernel.model.ModelSettings;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** Maps a name that clients send to a credential and an upstream model. */
public class Model {
    @AggregateIdentifier
    private ModelId id;

    private @Nullable ModelSettings settings;

    Model() {}

    @CommandHandler
    public Model(CreateModel command) {
        apply(new ModelCreated(command.stamp(), command.id(), command.settings()));
    }

    @CommandHandler
    void handle(UpdateModel command) {
        if (!command.settings().equals(settings)) {
            apply(new ModelUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteModel command) {
        apply(new ModelDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(ModelCreated event) {
        id = event.modelId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(ModelUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(ModelDeleted event) {
        markDeleted();
    }
}
