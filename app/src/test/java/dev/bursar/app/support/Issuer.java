package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.util.Base64;
import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.util.function.ThrowingSupplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Signs tokens with the JDK alone, so that it can also make those that no library would. */
public record Issuer(String kid, KeyPair keys) {
    public static final Issuer FIRST = withKeyOf("first", 2_048);
    public static final Issuer SECOND = withKeyOf("second", 2_048);
    public static final Issuer WEAK = withKeyOf("weak", 1_024);

    private static Issuer withKeyOf(String kid, int bits) {
        return ThrowingSupplier.of(() -> {
                    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
                    generator.initialize(bits);
                    return new Issuer(kid, generator.generateKeyPair());
                })
                .get();
    }

    public static String jwks(Issuer... issuers) {
        return Stream.of(issuers).map(Issuer::jwk).collect(Collectors.joining(",", "{\"keys\":[", "]}"));
    }

    /** Valid for an hour, unless the claims have an exp. */
    public String token(String claims, Object... values) {
        ObjectNode payload = Client.tree("{" + claims + "}", values);
        payload.putIfAbsent("exp", payload.numberNode(SharedNode.CLOCK.instant().getEpochSecond() + 3_600));
        return sign(Client.tree("{'alg':'RS256','typ':'JWT','kid':'%s'}", kid), payload);
    }

    /** HS256 takes the public key for its secret, as the old attack on verifiers does. */
    public String sign(JsonNode header, JsonNode claims) {
        String content = encode(header.toString().getBytes(UTF_8)) + "."
                + encode(claims.toString().getBytes(UTF_8));
        String algorithm = header.path("alg").asString();
        if (!algorithm.startsWith("RS")) {
            return content + "."
                    + (algorithm.equals("none")
                            ? ""
                            : encode(SigV4.hmac(keys.getPublic().getEncoded(), content)));
        }
        return ThrowingSupplier.of(() -> {
                    Signature signer = Signature.getInstance("SHA" + algorithm.substring(2) + "withRSA");
                    signer.initSign(keys.getPrivate());
                    signer.update(content.getBytes(UTF_8));
                    return content + "." + encode(signer.sign());
                })
                .get();
    }

    /** Every modulus is padded to the length of a strong one. */
    private String jwk() {
        byte[] modulus = HexFormat.of().parseHex("%0512x".formatted(((RSAPublicKey) keys.getPublic()).getModulus()));
        return Client.json("{'kty':'RSA','use':'sig','kid':'%s','e':'AQAB','n':'%s'}", kid, encode(modulus));
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
