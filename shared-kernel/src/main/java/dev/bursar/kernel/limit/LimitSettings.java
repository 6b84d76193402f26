package dev.bursar.kernel.limit;

import dev.bursar.kernel.access.Owner;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The definition of a budget or a quota.
 *
 * @param within where in the tenant its owner is, which decides who can see it
 * @param models the model names whose calls count; null for all
 */
public record LimitSettings(
        String name,
        OwnerType ownerType,
        String ownerId,
        Owner within,
        @Nullable List<String> models,
        Period period,
        Metric metric,
        long cap) {
    public LimitSettings {
        within = Owner.orTenant(within);
    }

    public LimitSettings with(String newName, long newCap) {
        return new LimitSettings(newName, ownerType, ownerId, within, models, period, metric, newCap);
    }
}
