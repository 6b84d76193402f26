package dev.bursar.control.tenant;

import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

record ShownTenant(
        TenantId id,
        String name,
        String plan,
        Mode mode,
        boolean allowServerIdentity,
        Instant createdAt,
        Instant updatedAt,
        @Nullable Instant deletedAt,
        long version)
        implements View {
    static ShownTenant of(TenantView view) {
        return new ShownTenant(
                view.id(),
                view.name(),
                view.plan(),
                view.standing().mode(),
                view.allowServerIdentity(),
                view.createdAt(),
                view.updatedAt(),
                view.deletedAt(),
                view.version());
    }
}
