package dev.bursar.kernel.member;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

public record MemberView(
        MemberId id, @JsonUnwrapped MemberSettings settings, Instant createdAt, Instant updatedAt, long version)
        implements View {
    /** What this member can manage with a key or token of that workspace. */
    public Owner reachIn(@Nullable WorkspaceId workspaceId) {
        return new Owner(workspaceId, settings.role() == MemberRole.MEMBER ? id : null);
    }
}
