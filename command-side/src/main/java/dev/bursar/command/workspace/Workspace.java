package dev.bursar.command.workspace;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.kernel.workspace.WorkspaceCommand.CreateWorkspace;
import dev.bursar.kernel.workspace.WorkspaceCommand.DeleteWorkspace;
import dev.bursar.kernel.workspace.WorkspaceCommand.UpdateWorkspace;
import dev.bursar.kernel.workspace.WorkspaceEvent.WorkspaceCreated;
import dev.bursar.kernel.workspace.WorkspaceEvent.WorkspaceDeleted;
import dev.bursar.kernel.workspace.WorkspaceEvent.WorkspaceUpdated;
import dev.bursar.kernel.workspace.WorkspaceId;
import dev.bursar.kernel.workspace.WorkspaceSettings;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

public class Workspace {
    @AggregateIdentifier
    private WorkspaceId id;

    private @Nullable WorkspaceSettings settings;

    Workspace() {}

    @CommandHandler
    public Workspace(CreateWorkspace command) {
        apply(new WorkspaceCreated(command.stamp(), command.id(), command.slug(), command.settings()));
    }

    @CommandHandler
    void handle(UpdateWorkspace command) {
        if (!command.settings().equals(settings)) {
            apply(new WorkspaceUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteWorkspace command) {
        apply(new WorkspaceDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(WorkspaceCreated event) {
        id = event.workspaceId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(WorkspaceUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(WorkspaceDeleted event) {
        markDeleted();
    }
}
