package dev.bursar.kernel.apikey;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.Sha256;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes and hashes API keys. They have 256 random bits, so a fast unsalted hash is safe to store. */
public final class ApiKeySecrets {
    public static final String PREFIX = "bsk_";
    private static final SecureRandom RANDOM = new SecureRandom();

    private ApiKeySecrets() {}

    public static Secret generate() {
        byte[] random = new byte[32];
        RANDOM.nextBytes(random);
        return new Secret(PREFIX + HexFormat.of().formatHex(random));
    }

    public static String hash(Secret key) {
        return Sha256.hexOf(key.reveal().getBytes(UTF_8));
    }

    /** The key in an {@code Authorization} header, if that has the Bearer scheme. */
    public static Optional<Secret> fromBearer(@Nullable String authorization) {
        String scheme = "Bearer ";
        if (authorization == null || !authorization.regionMatches(true, 0, scheme, 0, scheme.length())) {
            return Optional.empty();
        }
        return Optional.of(new Secret(authorization.substring(scheme.length()).strip()));
    }
}
