package dev.bursar.command.routing;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.kernel.routing.ConfigCommand.CreateConfig;
import dev.bursar.kernel.routing.ConfigCommand.DeleteConfig;
import dev.bursar.kernel.routing.ConfigCommand.UpdateConfig;
import dev.bursar.kernel.routing.ConfigEvent.ConfigCreated;
import dev.bursar.kernel.routing.ConfigEvent.ConfigDeleted;
import dev.bursar.kernel.routing.ConfigEvent.ConfigUpdated;
import dev.bursar.kernel.routing.ConfigId;
import dev.bursar.kernel.routing.ConfigSettings;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

public class Config {
    @AggregateIdentifier
    private ConfigId id;

    private @Nullable ConfigSettings settings;

    Config() {}

    @CommandHandler
    public Config(CreateConfig command) {
        apply(new ConfigCreated(
                command.stamp(), command.id(), command.slug(), command.workspaceId(), command.settings()));
    }

    @CommandHandler
    void handle(UpdateConfig command) {
        if (!command.settings().equals(settings)) {
            apply(new ConfigUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteConfig command) {
        apply(new ConfigDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(ConfigCreated event) {
        id = event.configId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(ConfigUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(ConfigDeleted event) {
        markDeleted();
    }
}
