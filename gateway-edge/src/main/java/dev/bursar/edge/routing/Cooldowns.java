package dev.bursar.edge.routing;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.kernel.model.ModelId;
import dev.bursar.kernel.model.ModelView;
import java.time.Clock;
import java.time.Instant;

/** Which models keep failing, as this node has seen it. One that is cooling down is tried after the others of its name. */
public final class Cooldowns {
    private static final int ALLOWED_FAILURES = 3;

    private final Cache<ModelId, Run> runs =
            Caffeine.newBuilder().maximumSize(50_000).executor(Runnable::run).build();
    private final Clock clock;

    private record Run(int failures, Instant lastAt) {}

    public Cooldowns(Clock clock) {
        this.clock = clock;
    }

    public void failed(Route route) {
        if (route.model() != null) {
            runs.asMap()
                    .merge(
                            route.model().id(),
                            new Run(1, clock.instant()),
                            (before, now) -> new Run(Math.min(before.failures() + 1, ALLOWED_FAILURES), now.lastAt()));
        }
    }

    public void answered(Route route) {
        if (route.model() != null && runs.getIfPresent(route.model().id()) != null) {
            runs.invalidate(route.model().id());
        }
    }

    boolean isCooling(Route route) {
        ModelView model = route.model();
        Run run = model == null ? null : runs.getIfPresent(model.id());
        return model != null
                && run != null
                && run.failures() == ALLOWED_FAILURES
                && clock.instant()
                        .isBefore(run.lastAt()
                                .plusSeconds(model.settings().options().cooldownSeconds()));
    }
}
