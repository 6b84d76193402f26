package dev.bursar.kernel.workspace;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import org.jspecify.annotations.Nullable;

public interface WorkspaceQuery {
    record GetWorkspace(TenantId tenantId, String idOrSlug) implements Query<WorkspaceView> {}

    /** @param only null for all */
    record ListWorkspaces(TenantId tenantId, @Nullable List<WorkspaceId> only, PageRequest page)
            implements Query<Page<WorkspaceView>> {}
}
