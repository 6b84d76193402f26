package dev.bursar.kernel.usage;

import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Selects a tenant's calls by when they began, from inclusive and to exclusive, and by their dimensions. */
public record UsageFilter(
        TenantId tenantId, @Nullable Instant from, @Nullable Instant to, Map<UsageDimension, String> equalTo) {}
