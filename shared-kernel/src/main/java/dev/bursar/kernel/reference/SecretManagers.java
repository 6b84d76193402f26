package dev.bursar.kernel.reference;

import dev.bursar.kernel.secret.Secret;
import java.util.concurrent.CompletableFuture;

/** Fetches provider keys from tenants' own secret managers, and keeps each for five minutes. */
public interface SecretManagers {
    /** Never blocks. It fails with a {@link Refusal} that names the cause. */
    CompletableFuture<Secret> fetch(ExternalKey key);

    /** Makes the next fetch ask the managers again. */
    void forget(ExternalKey key);
}
