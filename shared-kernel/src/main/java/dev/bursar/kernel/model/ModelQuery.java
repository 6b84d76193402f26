package dev.bursar.kernel.model;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.tenant.TenantId;

public interface ModelQuery {
    record GetModel(TenantId tenantId, ModelId id) implements Query<ModelView> {}

    record ListModels(TenantId tenantId, PageRequest page) implements Query<Page<ModelView>> {}
}
