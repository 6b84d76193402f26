package dev.bursar.kernel.reference;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.List;
import org.jspecify.annotations.Nullable;

public interface SecretReferenceQuery {
    record GetSecretReference(TenantId tenantId, String idOrSlug) implements Query<SecretReferenceView> {}

    /** @param openTo null for all */
    record ListSecretReferences(TenantId tenantId, @Nullable WorkspaceId openTo, PageRequest page)
            implements Query<Page<SecretReferenceView>> {}

    /** The first few credentials that map it. */
    record ListUsesOfReference(SecretReferenceId id) implements Query<List<CredentialId>> {}
}
