package dev.bursar.kernel.routing;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** @param workspaceId null if every workspace can use it */
public record ConfigView(
        ConfigId id,
        String slug,
        @Nullable WorkspaceId workspaceId,
        @JsonUnwrapped ConfigSettings settings,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {
    public Owner owner() {
        return new Owner(workspaceId, null);
    }
}
