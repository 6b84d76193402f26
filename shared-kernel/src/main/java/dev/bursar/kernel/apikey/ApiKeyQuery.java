package dev.bursar.kernel.apikey;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.Map;

public interface ApiKeyQuery {
    record GetApiKey(TenantId tenantId, ApiKeyId id) implements Query<ApiKeyView> {}

    record ListApiKeys(TenantId tenantId, Owner within, boolean includeRevoked, PageRequest page)
            implements Query<Page<ApiKeyView>> {}

    /** By the hash of the key's secret. A hash that no key has is left out. */
    record GetTenantsOfKeys(List<String> sha256s) implements Query<Map<String, TenantId>> {}

    /** Refuses with {@code invalid_api_key} if no key has a secret with this hash. */
    record GetKeyHolder(String sha256) implements Query<KeyHolder> {}

    record GetKeyHolderById(TenantId tenantId, ApiKeyId id) implements Query<KeyHolder> {}
}
