package dev.bursar.kernel.tenant;

import dev.bursar.kernel.message.View;
import java.time.Instant;

public record TenantView(TenantId id, String name, String plan, Instant createdAt, Instant updatedAt, long version)
        implements View {
    public static final String DEFAULT_PLAN = "unlimited";
}
