package dev.bursar.edge.telemetry;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * @param route of the last try; null if there was none
 * @param charge null if nothing was charged
 */
public record EndedCall(
        TenantId tenantId,
        RequestId requestId,
        Call call,
        Instant endedAt,
        Outcome outcome,
        @Nullable Route route,
        @Nullable Charge charge) {
    Trail trail() {
        return requireNonNullElse(outcome.trail(), Trail.NONE);
    }

    List<Trail.Try> tries() {
        return requireNonNullElse(trail().attempts(), List.of());
    }
}
