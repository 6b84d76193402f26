package dev.bursar.control.limit;

import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.limit.Timing;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields that budgets and quotas have in common. */
record LimitSummary(
        LimitId id,
        String name,
        OwnerType ownerType,
        String ownerId,
        @Nullable List<String> models,
        Period period,
        ZoneId timezone,
        @Nullable Instant startAt,
        @Nullable Instant endAt,
        boolean rollover,
        boolean active,
        List<Long> thresholds,
        @Nullable Instant resetsAt,
        Instant createdAt,
        Instant updatedAt) {
    static LimitSummary of(LimitStanding standing) {
        LimitView limit = standing.limit();
        LimitSettings settings = limit.settings();
        Timing timing = settings.timing();
        return new LimitSummary(
                limit.id(),
                settings.name(),
                settings.ownerType(),
                settings.ownerId(),
                settings.models(),
                settings.period(),
                timing.timezone(),
                timing.startAt(),
                timing.endAt(),
                timing.rollover(),
                !settings.paused(),
                settings.alerts().levels(),
                standing.room().window().until(),
                limit.createdAt(),
                limit.updatedAt());
    }
}
