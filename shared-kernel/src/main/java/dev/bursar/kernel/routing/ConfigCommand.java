package dev.bursar.kernel.routing;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.workspace.WorkspaceId;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;
import org.jspecify.annotations.Nullable;

public sealed interface ConfigCommand extends Command {
    record CreateConfig(
            Stamp stamp, ConfigId id, String slug, @Nullable WorkspaceId workspaceId, ConfigSettings settings)
            implements ConfigCommand {}

    record UpdateConfig(
            Stamp stamp,
            @TargetAggregateIdentifier ConfigId id,
            @TargetAggregateVersion long expectedVersion,
            ConfigSettings settings)
            implements ConfigCommand {}

    record DeleteConfig(
            Stamp stamp,
            @TargetAggregateIdentifier ConfigId id,
            @TargetAggregateVersion long expectedVersion) implements ConfigCommand {}
}
