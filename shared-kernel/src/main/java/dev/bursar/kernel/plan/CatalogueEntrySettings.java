package dev.bursar.kernel.plan;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.money.Pricing;
import org.jspecify.annotations.Nullable;

/**
 * A model that the operator offers under a name.
 *
 * @param credentialId the operator's credential for it
 * @param platformEligible whether tenants may call it with that credential
 * @param byokVisible whether it is listed for tenants that have their own key for the provider
 */
public record CatalogueEntrySettings(
        String name,
        String provider,
        String upstreamModel,
        @Nullable CredentialId credentialId,
        @Nullable Integer maxOutputTokens,
        @Nullable Pricing pricing,
        boolean platformEligible,
        boolean byokVisible,
        boolean deprecated) {
    public boolean isOfferedIn(Mode mode) {
        return byokVisible || isPaidForIn(mode);
    }

    public boolean isPaidForIn(Mode mode) {
        return platformEligible && mode.usesPlatformKeys();
    }
}
