package dev.bursar.command.guardrail;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.guardrail.GuardrailCommand.CreateGuardrail;
import dev.bursar.kernel.guardrail.GuardrailCommand.DeleteGuardrail;
import dev.bursar.kernel.guardrail.GuardrailCommand.UpdateGuardrail;
import dev.bursar.kernel.guardrail.GuardrailEvent.GuardrailCreated;
import dev.bursar.kernel.guardrail.GuardrailEvent.GuardrailDeleted;
import dev.bursar.kernel.guardrail.GuardrailEvent.GuardrailUpdated;
import dev.bursar.kernel.guardrail.GuardrailId;
import dev.bursar.kernel.guardrail.GuardrailSettings;
import dev.bursar.kernel.notification.WebhookTarget;
import dev.bursar.kernel.web.WebUrls;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

public class Guardrail {
    @AggregateIdentifier
    private GuardrailId id;

    private @Nullable GuardrailSettings settings;

    Guardrail() {}

    @CommandHandler
    public Guardrail(CreateGuardrail command, SecretWriter vault) {
        WebhookTarget webhook = command.webhook();
        if (webhook != null) {
            vault.store(WebhookTarget.refOf(command.stamp().tenantId(), command.id()), webhook.toSecret());
        }
        apply(new GuardrailCreated(
                command.stamp(),
                command.id(),
                command.settings(),
                webhook == null ? null : WebUrls.originOf(webhook.url().reveal())));
    }

    @CommandHandler
    void handle(UpdateGuardrail command) {
        if (!command.settings().equals(settings)) {
            apply(new GuardrailUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteGuardrail command, SecretWriter vault) {
        vault.destroy(command.stamp().tenantId(), id.value());
        apply(new GuardrailDeleted(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(GuardrailCreated event) {
        id = event.guardrailId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(GuardrailUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(GuardrailDeleted event) {
        markDeleted();
    }
}
