package dev.bursar.edge.responses;

import dev.bursar.kernel.secret.Documents;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The stored documents of one workspace, or of the callers who have none. Its methods block. */
record Shelf(
        Documents documents, TenantId tenantId, @Nullable WorkspaceId workspaceId) {
    void put(String id, byte[] content, Duration lifetime) {
        documents.put(tenantId, qualified(id), content, lifetime);
    }

    Optional<byte[]> get(String id) {
        return documents.get(tenantId, qualified(id));
    }

    void delete(String id) {
        documents.delete(tenantId, qualified(id));
    }

    private String qualified(String id) {
        return workspaceId == null ? id : workspaceId + "/" + id;
    }
}
