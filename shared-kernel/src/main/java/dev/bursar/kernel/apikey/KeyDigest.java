package dev.bursar.kernel.apikey;

import dev.bursar.kernel.secret.Secret;

/** All that Bursar keeps of an API key's secret. */
public record KeyDigest(String sha256, String fingerprint) {
    public static KeyDigest of(Secret key) {
        return new KeyDigest(ApiKeySecrets.hash(key), key.fingerprint());
    }
}
