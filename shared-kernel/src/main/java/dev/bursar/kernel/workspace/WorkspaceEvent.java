package dev.bursar.kernel.workspace;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface WorkspaceEvent extends Event {
    WorkspaceId workspaceId();

    @Stored("WorkspaceCreated")
    record WorkspaceCreated(Stamp stamp, WorkspaceId workspaceId, String slug, WorkspaceSettings settings)
            implements WorkspaceEvent {}

    @Stored("WorkspaceUpdated")
    record WorkspaceUpdated(Stamp stamp, WorkspaceId workspaceId, WorkspaceSettings settings)
            implements WorkspaceEvent {}

    @Stored("WorkspaceDeleted")
    record WorkspaceDeleted(Stamp stamp, WorkspaceId workspaceId) implements WorkspaceEvent {}
}
