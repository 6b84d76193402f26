package dev.bursar.command.ledger;

import dev.bursar.kernel.tenant.TenantId;
import java.util.HashMap;
import java.util.Map;

/** The places in a queue. A tenant gets at most half of those that the others leave. */
final class QueueShares {
    private final int capacity;
    private final Map<TenantId, Integer> takenByTenant = new HashMap<>();
    private int taken;

    QueueShares(int capacity) {
        this.capacity = capacity;
    }

    synchronized boolean take(TenantId tenantId) {
        if (takenByTenant.getOrDefault(tenantId, 0) >= capacity - taken) {
            return false;
        }
        takenByTenant.merge(tenantId, 1, Integer::sum);
        taken++;
        return true;
    }

    synchronized void giveBack(TenantId tenantId) {
        takenByTenant.computeIfPresent(tenantId, (same, count) -> count == 1 ? null : count - 1);
        taken--;
    }

    synchronized int taken() {
        return taken;
    }
}
