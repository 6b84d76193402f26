package dev.bursar.query.guardrail;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.guardrail.GuardrailEvent.GuardrailCreated;
import dev.bursar.kernel.guardrail.GuardrailEvent.GuardrailDeleted;
import dev.bursar.kernel.guardrail.GuardrailEvent.GuardrailUpdated;
import dev.bursar.kernel.guardrail.GuardrailQuery.GetGuardrail;
import dev.bursar.kernel.guardrail.GuardrailQuery.ListGuardrails;
import dev.bursar.kernel.guardrail.GuardrailView;
import dev.bursar.kernel.message.Page;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import java.time.Instant;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

public record GuardrailViews(ViewTable<GuardrailView> table) {
    @EventHandler
    void on(GuardrailCreated event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        table.save(
                event.stamp().tenantId(),
                event.guardrailId().value(),
                new GuardrailView(event.guardrailId(), event.settings(), event.origin(), at, at, version));
    }

    @EventHandler
    void on(GuardrailUpdated event, @SequenceNumber long version) {
        table.change(
                event,
                event.guardrailId(),
                view -> new GuardrailView(
                        view.id(),
                        event.settings(),
                        view.origin(),
                        view.createdAt(),
                        event.stamp().at(),
                        version));
    }

    @EventHandler
    void on(GuardrailDeleted event) {
        table.delete(event.guardrailId().value());
    }

    @QueryHandler
    GuardrailView answer(GetGuardrail query) {
        return table.find(query.tenantId(), query.id().value()).orElseThrow(() -> Refusal.notFound("guardrail"));
    }

    @QueryHandler
    Page<GuardrailView> answer(ListGuardrails query) {
        return table.page(query.page(), Condition.of(query.tenantId()));
    }
}
