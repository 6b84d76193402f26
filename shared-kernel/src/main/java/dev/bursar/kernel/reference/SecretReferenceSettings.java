package dev.bursar.kernel.reference;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * @param secretKey which value to take, if the secret is a JSON object
 * @param allowedWorkspaces null for the whole tenant
 */
public record SecretReferenceSettings(
        String name,
        @Nullable String description,
        String secretPath,
        @Nullable String secretKey,
        @Nullable List<WorkspaceId> allowedWorkspaces,
        Labels tags) {
    public boolean isOpenTo(@Nullable WorkspaceId workspaceId) {
        return allowedWorkspaces == null || (workspaceId != null && allowedWorkspaces.contains(workspaceId));
    }
}
