package dev.bursar.kernel.incident;

import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;

public record IncidentView(
        String id,
        TenantId tenantId,
        String type,
        Instant at,
        Actor actor,
        RequestId requestId,
        String code,
        String detail,
        long count) {}
