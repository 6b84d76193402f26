package dev.bursar.kernel.routing;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import dev.bursar.kernel.workspace.WorkspaceId;
import org.jspecify.annotations.Nullable;

public sealed interface ConfigEvent extends Event {
    ConfigId configId();

    @Stored("ConfigCreated")
    record ConfigCreated(
            Stamp stamp,
            ConfigId configId,
            String slug,
            @Nullable WorkspaceId workspaceId,
            ConfigSettings settings) implements ConfigEvent {}

    @Stored("ConfigUpdated")
    record ConfigUpdated(Stamp stamp, ConfigId configId, ConfigSettings settings) implements ConfigEvent {}

    @Stored("ConfigDeleted")
    record ConfigDeleted(Stamp stamp, ConfigId configId) implements ConfigEvent {}
}
