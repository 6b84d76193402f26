package dev.bursar.command.vault;

import dev.bursar.kernel.tenant.TenantId;
import java.util.Optional;

/** The key that wraps each tenant's data key. It is never stored in the database. Its methods may block. */
public interface MasterKey {
    /** Names it in the database, without revealing it. */
    String id();

    /** @throws Refusal if the service that holds the key cannot be used; likewise {@link #unwrap} */
    byte[] wrap(byte[] dataKey, TenantId tenantId);

    /** Empty if the bytes were altered, or were wrapped for another tenant. */
    Optional<byte[]> unwrap(byte[] wrapped, TenantId tenantId);
}
