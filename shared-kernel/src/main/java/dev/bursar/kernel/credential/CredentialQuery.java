package dev.bursar.kernel.credential;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.message.HistoryEntry;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;

public interface CredentialQuery {
    record GetCredential(TenantId tenantId, CredentialId id) implements Query<CredentialView> {}

    record GetCredentialAsOf(TenantId tenantId, CredentialId id, Instant asOf) implements Query<CredentialView> {}

    /** Among an owner's credentials that are not revoked, at most one has this name. */
    record GetCredentialByName(TenantId tenantId, Owner owner, String provider, Purpose purpose, String name)
            implements Query<CredentialView> {}

    record ListCredentials(TenantId tenantId, Sight sight, boolean includeRevoked, PageRequest page)
            implements Query<Page<CredentialView>> {}

    record GetCredentialHistory(TenantId tenantId, CredentialId id, PageRequest page)
            implements Query<Page<HistoryEntry>> {}
}
