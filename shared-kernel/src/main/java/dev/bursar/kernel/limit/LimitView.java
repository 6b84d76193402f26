package dev.bursar.kernel.limit;

import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.message.View;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

public record LimitView(
        LimitId id, LimitKind kind, LimitSettings settings, Instant createdAt, Instant updatedAt, long version)
        implements View {
    public LimitRule ruleFor(@Nullable String group) {
        return new LimitRule(
                id,
                group,
                settings.period(),
                settings.timing(),
                createdAt,
                settings.metric(),
                settings.cap(),
                settings.alerts());
    }
}
