package dev.bursar.kernel.model;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

public sealed interface ModelCommand extends Command {
    record CreateModel(Stamp stamp, ModelId id, ModelSettings settings) implements ModelCommand {}

    record UpdateModel(
            Stamp stamp,
            @TargetAggregateIdentifier ModelId id,
            @TargetAggregateVersion long expectedVersion,
            ModelSettings settings)
            implements ModelCommand {}

    record DeleteModel(
            Stamp stamp,
            @TargetAggregateIdentifier ModelId id,
            @TargetAggregateVersion long expectedVersion) implements ModelCommand {}
}
