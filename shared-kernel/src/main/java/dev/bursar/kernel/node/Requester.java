package dev.bursar.kernel.node;

import dev.bursar.kernel.tenant.TenantId;

/**
 * Whom work is done for. What is scarce is shared first among tenants, and then among each tenant's keys.
 *
 * @param key tells the tenant's callers apart: an API key's id, a token's user, or a client's address
 */
public record Requester(TenantId tenantId, String key) {}
