package dev.bursar.kernel.tenant;

import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;

public sealed interface TenantCommand extends Command {
    /** Creates the stamp's tenant together with its owner key and its demo quota. */
    record CreateTenant(
            Stamp stamp, String name, String plan, ApiKeyId ownerKeyId, KeyDigest ownerKey, LimitId demoQuotaId)
            implements TenantCommand {}
}
