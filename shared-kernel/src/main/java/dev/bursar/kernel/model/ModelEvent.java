package dev.bursar.kernel.model;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface ModelEvent extends Event {
    ModelId modelId();

    @Stored("ModelCreated")
    record ModelCreated(Stamp stamp, ModelId modelId, ModelSettings settings) implements ModelEvent {}

    @Stored("ModelUpdated")
    record ModelUpdated(Stamp stamp, ModelId modelId, ModelSettings settings) implements ModelEvent {}

    @Stored("ModelDeleted")
    record ModelDeleted(Stamp stamp, ModelId modelId) implements ModelEvent {}
}
