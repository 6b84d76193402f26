package dev.bursar.kernel.limit;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The definition of a budget or a quota.
 *
 * @param models the model names whose calls count; null for all
 */
public record LimitSettings(
        String name,
        OwnerType ownerType,
        String ownerId,
        @Nullable List<String> models,
        Period period,
        Metric metric,
        long cap) {
    public LimitSettings with(String newName, long newCap) {
        return new LimitSettings(newName, ownerType, ownerId, models, period, metric, newCap);
    }
}
