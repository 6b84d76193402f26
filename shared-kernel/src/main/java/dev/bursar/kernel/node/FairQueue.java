package dev.bursar.kernel.node;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.tenant.TenantId;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Tasks that tenants get to run in turns, as do the keys within a tenant. */
final class FairQueue {
    private final int maxRunningPerTenant;

    /** In the order of their turns. */
    private final Map<TenantId, Map<String, Queue<Task>>> waiting = new LinkedHashMap<>();

    private final Map<TenantId, Integer> running = new HashMap<>();
    private final Map<TenantId, Integer> placesOfTenants = new HashMap<>();
    private final Map<Requester, Integer> placesOfKeys = new HashMap<>();

    record Task(Requester requester, Runnable work) {}

    FairQueue(int maxRunningPerTenant) {
        this.maxRunningPerTenant = maxRunningPerTenant;
    }

    /** A tenant gets at most half of the places that others leave, and a key half of what its tenant can get. */
    synchronized boolean add(Task task, int freePlaces) {
        Requester requester = task.requester();
        if (placesOfTenants.getOrDefault(requester.tenantId(), 0) + 2 * placesOfKeys.getOrDefault(requester, 0)
                > freePlaces) {
            return false;
        }
        placesOfTenants.merge(requester.tenantId(), 1, Integer::sum);
        placesOfKeys.merge(requester, 1, Integer::sum);
        waiting.computeIfAbsent(requester.tenantId(), id -> new LinkedHashMap<>())
                .computeIfAbsent(requester.key(), key -> new ArrayDeque<>())
                .add(task);
        return true;
    }

    /** Null if nothing waits, or only for tenants that have all the threads they may. */
    synchronized @Nullable Task start() {
        TenantId tenantId = waiting.keySet().stream()
                .filter(id -> running.getOrDefault(id, 0) < maxRunningPerTenant)
                .findFirst()
                .orElse(null);
        if (tenantId == null) {
            return null;
        }
        Map<String, Queue<Task>> keys = requireNonNull(waiting.remove(tenantId));
        String key = keys.keySet().iterator().next();
        Queue<Task> tasks = requireNonNull(keys.remove(key));
        Task task = tasks.remove();
        if (!tasks.isEmpty()) {
            keys.put(key, tasks);
        }
        if (!keys.isEmpty()) {
            waiting.put(tenantId, keys);
        }
        running.merge(tenantId, 1, Integer::sum);
        return task;
    }

    synchronized void finish(Task task) {
        countDown(running, task.requester().tenantId());
        countDown(placesOfTenants, task.requester().tenantId());
        countDown(placesOfKeys, task.requester());
    }

    private static <K> void countDown(Map<K, Integer> counts, K key) {
        counts.computeIfPresent(key, (same, count) -> count == 1 ? null : count - 1);
    }
}
