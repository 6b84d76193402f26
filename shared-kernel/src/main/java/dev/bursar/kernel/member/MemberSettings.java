package dev.bursar.kernel.member;

import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.List;
import org.jspecify.annotations.Nullable;

public record MemberSettings(Alias email, @Nullable Alias name, MemberRole role, List<WorkspaceId> workspaceIds) {
    /** Everyone belongs to the tenant itself, which is no workspace. */
    public boolean belongsTo(@Nullable WorkspaceId workspaceId) {
        return workspaceId == null || role.administers() || workspaceIds.contains(workspaceId);
    }

    public MemberSettings without(WorkspaceId workspaceId) {
        return new MemberSettings(
                email,
                name,
                role,
                workspaceIds.stream().filter(id -> !id.equals(workspaceId)).toList());
    }

    public List<Alias> personalData() {
        return name == null ? List.of(email) : List.of(email, name);
    }
}
