package dev.bursar.kernel.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.secret.Secret;
import java.security.MessageDigest;

public record OperatorKey(Secret secret) {
    public boolean matches(Secret presented) {
        // Hashes, so that the comparison takes the same time whatever the lengths.
        return MessageDigest.isEqual(
                ApiKeySecrets.hash(secret).getBytes(UTF_8),
                ApiKeySecrets.hash(presented).getBytes(UTF_8));
    }
}
