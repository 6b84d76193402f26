package dev.bursar.kernel.secret;

import java.util.Optional;

/** The vault as its readers see it. Each call decrypts anew; plaintext is never cached. */
public interface SecretReader {
    /**
     * Reads the database if it must.
     *
     * @throws Refusal if the secret was destroyed or does not decrypt
     */
    Secret open(SecretRef ref);

    /** Never blocks: empty if the ciphertext is not in memory. */
    Optional<Secret> openIfCached(SecretRef ref);
}
