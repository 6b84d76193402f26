package dev.bursar.edge.call;

import dev.bursar.edge.cache.AnswerCache;
import dev.bursar.edge.guardrail.Scanners;
import dev.bursar.edge.routing.Cooldowns;
import dev.bursar.edge.telemetry.Telemetry;
import dev.bursar.kernel.ledger.LedgerGateway;
import java.time.Clock;

/** What every call on a node shares. */
public record CallServices(
        RouteResolution resolution,
        LedgerGateway ledger,
        ProviderCalls providers,
        Cooldowns cooldowns,
        Scanners scanners,
        AnswerCache cache,
        Telemetry telemetry,
        Clock clock) {}
