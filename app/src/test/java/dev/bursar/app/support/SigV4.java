package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.secret.Secret;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Checks an AWS signature by working it out again, without AWS's signer. */
final class SigV4 {
    private static final Pattern AUTHORIZATION = Pattern.compile(
            "AWS4-HMAC-SHA256 Credential=(\\w+)/(\\d{8}/[a-z0-9-]+/(\\w+)/aws4_request), SignedHeaders=([^,]+), Signature=(\\w+)");

    private SigV4() {}

    /** The access key that signed the call for this service, if its signature is right. */
    static Optional<String> signerOf(FakeCall call, String service, Map<String, String> secrets) {
        Matcher given = AUTHORIZATION.matcher(String.valueOf(call.header("Authorization")));
        boolean right = given.matches()
                && given.group(3).equals(service)
                && secrets.containsKey(given.group(1))
                && given.group(5).equals(signature(call, secrets.get(given.group(1)), given.group(2), given.group(4)));
        return right ? Optional.of(given.group(1)) : Optional.empty();
    }

    private static String signature(FakeCall call, String secret, String scope, String signedHeaders) {
        String headers = Stream.of(signedHeaders.split(";"))
                .map(name -> name + ":" + call.header(name) + "\n")
                .collect(Collectors.joining());
        // Outside S3, the path is encoded a second time.
        String canonical = String.join(
                "\n",
                call.exchange().getRequestMethod(),
                call.target().replace("%", "%25"),
                "",
                headers,
                signedHeaders,
                sha256(call.text()));
        byte[] key = ("AWS4" + secret).getBytes(UTF_8);
        for (String step : scope.split("/")) {
            key = hmac(key, step);
        }
        return HexFormat.of()
                .formatHex(hmac(
                        key,
                        String.join("\n", "AWS4-HMAC-SHA256", call.header("X-Amz-Date"), scope, sha256(canonical))));
    }

    private static String sha256(String text) {
        return ApiKeySecrets.hash(new Secret(text));
    }

    static byte[] hmac(byte[] key, String text) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            return mac.doFinal(text.getBytes(UTF_8));
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
