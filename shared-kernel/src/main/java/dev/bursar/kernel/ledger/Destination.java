package dev.bursar.kernel.ledger;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.model.ModelId;
import org.jspecify.annotations.Nullable;

/** Where a call went. The demo provider has no credential. */
public record Destination(
        String provider,
        String upstreamModel,
        @Nullable ModelId modelId,
        @Nullable CredentialId credentialId,
        @Nullable Integer credentialVersion) {}
