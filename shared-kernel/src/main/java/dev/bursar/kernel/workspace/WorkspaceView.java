package dev.bursar.kernel.workspace;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.message.View;
import java.time.Instant;

public record WorkspaceView(
        WorkspaceId id,
        String slug,
        @JsonUnwrapped WorkspaceSettings settings,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {}
