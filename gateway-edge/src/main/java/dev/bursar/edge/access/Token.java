package dev.bursar.edge.access;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jwt.JWT;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.JWTParser;
import com.nimbusds.jwt.SignedJWT;
import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.Sha256;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A JWT that has been parsed, but not yet believed. No refusal quotes any of it. */
final class Token {
    /** Issuers' clocks run a little off. */
    static final Duration SKEW = Duration.ofSeconds(5);

    private static final Duration EARLY_SKEW = Duration.ofMinutes(1);
    private static final int LONGEST = 16 * 1024;
    private static final Set<String> TYPES = Set.of("jwt", "at+jwt", "application/at+jwt");
    private static final Pattern TEXT = Pattern.compile("[^\\p{Cc}\\p{Cs}]{1,1024}");

    private final JWT jwt;
    private final JWTClaimsSet claims;

    private Token(JWT jwt, JWTClaimsSet claims) {
        this.jwt = jwt;
        this.claims = claims;
    }

    static boolean looksLikeOne(Secret text) {
        return text.reveal().startsWith("e") && text.reveal().contains(".");
    }

    static Token parse(Secret text) {
        if (text.reveal().length() > LONGEST) {
            throw invalid("is longer than 16 KB");
        }
        try {
            JWT jwt = JWTParser.parse(text.reveal());
            return new Token(jwt, requireNonNull(jwt.getJWTClaimsSet()));
        } catch (java.text.ParseException | RuntimeException malformed) {
            throw invalid("is not a well-formed JWT");
        }
    }

    static Refusal invalid(String fault) {
        return new Refusal(ErrorCode.INVALID_TOKEN, "The token " + fault + ".");
    }

    /** The first of these claims that the token has. */
    Optional<String> text(String... names) {
        return Stream.of(names)
                .filter(name ->
                        claims.getClaim(name) != null && !claims.getClaim(name).equals(""))
                .findFirst()
                .map(name -> {
                    Object value = claims.getClaim(name);
                    if (!(value instanceof String || value instanceof Long)
                            || !TEXT.matcher(value.toString()).matches()) {
                        throw invalid("has a claim " + name + " that is not a line of text");
                    }
                    return value.toString();
                });
    }

    /** By what was signed, because a signature has several spellings. Only for a token that has been verified. */
    String id() {
        return "tok_" + Sha256.hexOf(((SignedJWT) jwt).getSigningInput()).substring(0, 32);
    }

    JsonNode json(String name) {
        return Json.API.valueToTree(claims.getClaim(name));
    }

    List<String> audiences() {
        return claims.getAudience().stream()
                .filter(Objects::nonNull)
                .filter(TEXT.asMatchPredicate())
                .toList();
    }

    Instant expiresAt() {
        return Optional.ofNullable(claims.getExpirationTime())
                .orElseThrow(() -> invalid("has no exp claim"))
                .toInstant();
    }

    /** The key that it must be signed with. The algorithm is fixed here, and never chosen by the token. */
    String keyId() {
        if (!(jwt instanceof SignedJWT signed)
                || !JWSAlgorithm.RS256.equals(signed.getHeader().getAlgorithm())) {
            throw invalid("must be signed with RS256");
        }
        JOSEObjectType type = signed.getHeader().getType();
        if (type != null && !TYPES.contains(type.getType().toLowerCase(Locale.ROOT))) {
            throw invalid("must have the typ JWT or at+jwt");
        }
        return Optional.ofNullable(signed.getHeader().getKeyID())
                .orElseThrow(() -> invalid("has no kid in its header"));
    }

    void requireSignedBy(SigningKeys keys) {
        try {
            if (!((SignedJWT) jwt).verify(new RSASSAVerifier(keys.get(keyId())))) {
                throw invalid("has a wrong signature");
            }
        } catch (JOSEException unusable) {
            throw invalid("has a wrong signature");
        }
    }

    void requireAcceptedBy(JwtSettings settings, Instant now) {
        if (!now.isBefore(expiresAt().plus(SKEW))) {
            throw new Refusal(ErrorCode.TOKEN_EXPIRED, "The token has expired.");
        }
        if (claims.getNotBeforeTime() != null
                && claims.getNotBeforeTime().toInstant().isAfter(now.plus(EARLY_SKEW))) {
            throw invalid("is not valid yet");
        }
        if (settings.issuer() != null && !settings.issuer().equals(claims.getIssuer())) {
            throw invalid("is from another issuer");
        }
        if (settings.audiences() != null && Collections.disjoint(settings.audiences(), audiences())) {
            throw invalid("is for another audience");
        }
    }
}
