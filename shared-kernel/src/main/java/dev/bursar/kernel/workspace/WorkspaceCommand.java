package dev.bursar.kernel.workspace;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

public sealed interface WorkspaceCommand extends Command {
    record CreateWorkspace(Stamp stamp, WorkspaceId id, String slug, WorkspaceSettings settings)
            implements WorkspaceCommand {}

    record UpdateWorkspace(
            Stamp stamp,
            @TargetAggregateIdentifier WorkspaceId id,
            @TargetAggregateVersion long expectedVersion,
            WorkspaceSettings settings)
            implements WorkspaceCommand {}

    record DeleteWorkspace(
            Stamp stamp, @TargetAggregateIdentifier WorkspaceId id) implements WorkspaceCommand {}
}
