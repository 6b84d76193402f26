package dev.bursar.kernel.guardrail;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;

public interface GuardrailQuery {
    record GetGuardrail(TenantId tenantId, GuardrailId id) implements Query<GuardrailView> {}

    record ListGuardrails(TenantId tenantId, PageRequest page) implements Query<Page<GuardrailView>> {}
}
