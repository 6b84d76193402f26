package dev.bursar.kernel.access;

import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.secret.Secret;
import java.util.Optional;

/** The node's one check of keys and tokens, which the edge keeps warm. */
public interface Gatekeeper {
    /**
     * Blocks if the answer is not in memory.
     *
     * @throws Refusal unless the secret is a usable API key or a valid token
     */
    Access admit(Secret presented, RequestId requestId, String clientAddress);

    /** What is wrong with a JWK set that a tenant gives inline, in words that complete a field's name. */
    Optional<String> faultOfKeySet(String jwks);
}
