package dev.bursar.kernel.secret;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.tenant.TenantId;

/** Where one version of a secret is in the vault. Its ciphertext is bound to all three parts. */
public record SecretRef(TenantId tenantId, String ownerId, int version) {
    public static SecretRef of(TenantId tenantId, CredentialId credentialId, int version) {
        return new SecretRef(tenantId, credentialId.value(), version);
    }
}
