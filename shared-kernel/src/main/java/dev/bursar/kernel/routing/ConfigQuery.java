package dev.bursar.kernel.routing;

import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;

public interface ConfigQuery {
    record GetConfig(TenantId tenantId, String idOrSlug) implements Query<ConfigView> {}

    record ListConfigs(TenantId tenantId, Sight sight, PageRequest page) implements Query<Page<ConfigView>> {}

    record CountConfigs(TenantId tenantId) implements Query<Long> {}

    /** The ids of the keys and workspaces that have it as their default. */
    record ListConfigUsers(TenantId tenantId, ConfigId id) implements Query<List<String>> {}
}
