package dev.bursar.edge.access;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The RSA signing keys of a JWK set, by their ids. Keys of other kinds are passed over. */
record SigningKeys(Map<String, RSAKey> byId) {
    private static final int FEWEST_BITS = 2_048;
    private static final int MOST_BITS = 8_192;

    /** The standard's limit. A larger exponent would make each check of a signature as slow as signing. */
    private static final int MAX_EXPONENT_BITS = 256;

    static Optional<SigningKeys> parse(String jwks) {
        return keysIn(jwks).map(SigningKeys::of);
    }

    static Optional<String> faultOf(String jwks) {
        Optional<List<JWK>> keys = keysIn(jwks);
        if (keys.isEmpty()) {
            return Optional.of("must be a JWK set, such as {\"keys\": [...]}");
        }
        if (keys.get().stream().anyMatch(JWK::isPrivate)) {
            return Optional.of("has a private or shared key; give only public keys");
        }
        return of(keys.get()).byId.values().stream().anyMatch(SigningKeys::isStrong)
                ? Optional.empty()
                : Optional.of("needs an RSA signing key of 2,048 to 8,192 bits, with a kid");
    }

    boolean has(String keyId) {
        return byId.containsKey(keyId);
    }

    RSAKey get(String keyId) {
        RSAKey key = byId.get(keyId);
        if (key == null) {
            throw Token.invalid("has a kid that is not in the tenant's key set");
        }
        if (!isStrong(key)) {
            throw Token.invalid("must be signed with an RSA key of 2,048 to 8,192 bits");
        }
        return key;
    }

    private static Optional<List<JWK>> keysIn(String jwks) {
        try {
            return Optional.of(JWKSet.parse(jwks).getKeys());
        } catch (java.text.ParseException | RuntimeException malformed) {
            return Optional.empty();
        }
    }

    private static SigningKeys of(List<JWK> keys) {
        Map<String, RSAKey> byId = new HashMap<>();
        for (JWK key : keys) {
            if (key instanceof RSAKey rsa
                    && rsa.getKeyID() != null
                    && !KeyUse.ENCRYPTION.equals(rsa.getKeyUse())
                    && (rsa.getAlgorithm() == null || JWSAlgorithm.RS256.equals(rsa.getAlgorithm()))) {
                byId.putIfAbsent(rsa.getKeyID(), rsa.toPublicJWK());
            }
        }
        return new SigningKeys(byId);
    }

    /** By the number itself, because leading zeros can make a short modulus look long. */
    private static boolean isStrong(RSAKey key) {
        int bits = key.getModulus().decodeToBigInteger().bitLength();
        return bits >= FEWEST_BITS
                && bits <= MOST_BITS
                && key.getPublicExponent().decodeToBigInteger().bitLength() <= MAX_EXPONENT_BITS;
    }
}
