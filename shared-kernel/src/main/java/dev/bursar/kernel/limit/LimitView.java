package dev.bursar.kernel.limit;

import dev.bursar.kernel.message.View;
import java.time.Instant;

public record LimitView(
        LimitId id, LimitKind kind, LimitSettings settings, Instant createdAt, Instant updatedAt, long version)
        implements View {}
