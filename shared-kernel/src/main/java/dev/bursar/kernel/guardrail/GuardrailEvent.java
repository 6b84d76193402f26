package dev.bursar.kernel.guardrail;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import org.jspecify.annotations.Nullable;

public sealed interface GuardrailEvent extends Event {
    GuardrailId guardrailId();

    @Stored("GuardrailCreated")
    record GuardrailCreated(
            Stamp stamp,
            GuardrailId guardrailId,
            GuardrailSettings settings,
            @Nullable String origin) implements GuardrailEvent {}

    @Stored("GuardrailUpdated")
    record GuardrailUpdated(Stamp stamp, GuardrailId guardrailId, GuardrailSettings settings)
            implements GuardrailEvent {}

    @Stored("GuardrailDeleted")
    record GuardrailDeleted(Stamp stamp, GuardrailId guardrailId) implements GuardrailEvent {}
}
