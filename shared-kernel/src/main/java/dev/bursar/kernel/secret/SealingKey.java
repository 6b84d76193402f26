package dev.bursar.kernel.secret;

/** The installation's RSA key pair, with which a client can seal a provider key before it sends it. Both methods block. */
public interface SealingKey {
    String ALGORITHM = "RSA-OAEP-256/A256GCM";

    /** @param publicKey a PEM of the key's SubjectPublicKeyInfo */
    record Published(String keyId, String alg, String publicKey) {}

    Published published();

    /**
     * The key inside, if the text is an envelope, and else the text itself.
     *
     * @throws Refusal if it is an envelope that does not open
     */
    Secret unsealed(Secret text);
}
