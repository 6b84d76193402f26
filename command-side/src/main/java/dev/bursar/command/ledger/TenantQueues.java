package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNullElseGet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Every tenant's queue, and whose turn it is. Only the writer's thread touches it. */
final class TenantQueues {
    /** In the order of their turns. */
    private final Map<TenantId, TenantQueue> active = new LinkedHashMap<>();

    private final Cache<TenantId, TenantQueue> cache = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterAccess(Duration.ofMinutes(30))
            .build();

    private boolean suspectsTurn;

    void add(PendingCommand pending) {
        active.computeIfAbsent(
                        pending.tenantId(),
                        id -> requireNonNullElseGet(cache.getIfPresent(id), () -> new TenantQueue(id)))
                .add(pending);
    }

    void forEach(Consumer<TenantQueue> action) {
        active.values().forEach(action);
    }

    /**
     * Either a part for each tenant that is ready, or one suspect's alone. Empty if nobody is ready.
     *
     * @param load gets each queue whose commands wait for its ledger
     */
    List<TenantBatch> nextCommit(int maxCommands, Consumer<TenantQueue> load) {
        List<TenantQueue> sound = new ArrayList<>();
        List<TenantQueue> suspects = new ArrayList<>();
        for (TenantQueue queue : List.copyOf(active.values())) {
            if (queue.isIdle()) {
                active.remove(queue.tenantId());
                cache.put(queue.tenantId(), queue);
            } else if (queue.hasWork() && !queue.isLoaded()) {
                load.accept(queue);
            } else if (queue.hasWork()) {
                (queue.isSuspect() ? suspects : sound).add(queue);
            }
        }
        suspectsTurn = !suspects.isEmpty() && (sound.isEmpty() || !suspectsTurn);
        return takeTurns(suspectsTurn ? suspects.subList(0, 1) : sound, maxCommands);
    }

    private List<TenantBatch> takeTurns(List<TenantQueue> ready, int maxCommands) {
        List<TenantBatch> batches = new ArrayList<>();
        int room = maxCommands;
        for (int index = 0; index < ready.size() && room > 0; index++) {
            TenantQueue queue = ready.get(index);
            TenantBatch batch = queue.nextBatch(Math.max(1, room / (ready.size() - index)));
            batches.add(batch);
            room -= batch.size();
            active.remove(queue.tenantId());
            active.put(queue.tenantId(), queue);
        }
        return batches;
    }
}
