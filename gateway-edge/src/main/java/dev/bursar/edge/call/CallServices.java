package dev.bursar.edge.call;

import dev.bursar.edge.access.Admission;
import dev.bursar.edge.cache.AnswerCache;
import dev.bursar.edge.guardrail.Scanners;
import dev.bursar.edge.metering.Holds;
import dev.bursar.edge.routing.Cooldowns;
import dev.bursar.edge.server.Shutdown;
import dev.bursar.edge.telemetry.Telemetry;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;

/**
 * What every call on a node shares.
 *
 * @param blockedRecords so that a flood of blocked calls does not fill the event store; the rest are counted as denials
 */
public record CallServices(
        Admission admission,
        ProviderKeys keys,
        Holds holds,
        Shutdown shutdown,
        ProviderCalls providers,
        Cooldowns cooldowns,
        Scanners scanners,
        AnswerCache cache,
        Telemetry telemetry,
        Throttle<TenantId> blockedRecords,
        Clock clock) {}
