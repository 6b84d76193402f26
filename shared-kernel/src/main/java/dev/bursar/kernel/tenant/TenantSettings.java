package dev.bursar.kernel.tenant;

import dev.bursar.kernel.secret.Alias;
import java.util.List;

/**
 * What a tenant decides for itself.
 *
 * @param expireStaleKeys whether a provider key stops being used 90 days after it was saved
 */
public record TenantSettings(boolean expireStaleKeys, List<Alias> alertRecipients) {
    public static final TenantSettings DEFAULTS = new TenantSettings(false, List.of());
}
