package dev.bursar.kernel.guardrail;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.notification.WebhookTarget;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;
import org.jspecify.annotations.Nullable;

public sealed interface GuardrailCommand extends Command {
    record CreateGuardrail(
            Stamp stamp,
            GuardrailId id,
            GuardrailSettings settings,
            @Nullable WebhookTarget webhook) implements GuardrailCommand {}

    record UpdateGuardrail(
            Stamp stamp,
            @TargetAggregateIdentifier GuardrailId id,
            @TargetAggregateVersion long expectedVersion,
            GuardrailSettings settings)
            implements GuardrailCommand {}

    record DeleteGuardrail(
            Stamp stamp,
            @TargetAggregateIdentifier GuardrailId id,
            @TargetAggregateVersion long expectedVersion) implements GuardrailCommand {}
}
