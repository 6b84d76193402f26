package dev.bursar.command.vault;

import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;

/** The vault as command handlers see it. Every method joins the command's transaction. */
public interface SecretWriter {
    /** Stores a version of a secret and destroys the versions before it. */
    void store(SecretRef ref, Secret secret);

    void destroy(TenantId tenantId, String ownerId);

    /** Erases the personal data that {@code before} has and {@code after} has not. */
    void eraseDropped(TenantId tenantId, List<Alias> before, List<Alias> after);

    /** Destroys the tenant's data key and all that it encrypted. */
    void eraseTenant(TenantId tenantId);
}
