package dev.bursar.command.vault;

import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;

/** The vault as command handlers see it. Both methods join the command's transaction. */
public interface SecretWriter {
    /** Stores a version of a secret and destroys the versions before it. */
    void store(SecretRef ref, Secret secret);

    void destroy(TenantId tenantId, String ownerId);
}
