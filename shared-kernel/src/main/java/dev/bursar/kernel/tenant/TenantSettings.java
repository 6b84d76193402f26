package dev.bursar.kernel.tenant;

import dev.bursar.kernel.secret.Alias;
import java.util.List;

/**
 * What a tenant decides for itself.
 *
 * @param expireStaleKeys whether a provider key stops being used 90 days after it was saved
 * @param captureContentDays how long prompts and answers are kept; 0 for not at all
 */
public record TenantSettings(boolean expireStaleKeys, List<Alias> alertRecipients, int captureContentDays) {
    public static final TenantSettings DEFAULTS = new TenantSettings(false, List.of(), 0);
}
