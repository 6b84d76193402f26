package dev.bursar.kernel.tenant;

import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.model.ModelView;
import java.util.List;

/** All that routing and metering a tenant's calls needs, as of one instant. */
public record TenantSetup(List<CredentialView> credentials, List<ModelView> models, List<LimitView> limits) {}
