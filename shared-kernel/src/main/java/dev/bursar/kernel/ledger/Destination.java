package dev.bursar.kernel.ledger;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.model.ModelId;
import org.jspecify.annotations.Nullable;

/**
 * Where a call went. The demo provider has no credential.
 *
 * @param platformKey whether the credential is the operator's, and not the tenant's own
 */
public record Destination(
        String provider,
        String upstreamModel,
        @Nullable ModelId modelId,
        @Nullable CredentialId credentialId,
        @Nullable Integer credentialVersion,
        boolean platformKey) {}
