package dev.bursar.kernel.credential;

import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.secret.Secret;
import java.util.List;

/** What the control plane needs to know about providers, which only the edge talks to. */
public interface Providers {
    /** What is wrong with a credential for this provider and URL, found without any network traffic. */
    List<FieldError> faultsOf(String provider, CredentialSettings settings);

    /** Asks the provider whether it accepts the key. Blocks for a few seconds at most. */
    KeyCheck check(String provider, CredentialSettings settings, Secret key);
}
