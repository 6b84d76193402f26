package dev.bursar.edge.provider;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.web.WebUrls;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A Google service account's key file. */
final class ServiceAccount {
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

    private final JsonNode file;

    ServiceAccount(String json) {
        this.file = Trees.readOrMissing(json);
    }

    static boolean looksLikeOne(String key) {
        return key.startsWith("{");
    }

    String project() {
        return file.path("project_id").stringValue("");
    }

    String tokenUrl() {
        return file.path("token_uri").stringValue("https://oauth2.googleapis.com/token");
    }

    boolean isComplete() {
        try {
            return privateKey() != null
                    && file.path("client_email").isString()
                    && WebUrls.isValid(tokenUrl())
                    && project().matches("[a-z0-9.:-]+");
        } catch (GeneralSecurityException | IllegalArgumentException unreadable) {
            return false;
        }
    }

    /** The signed JWT that Google takes in exchange for an access token. */
    String assertion(Instant now) {
        ObjectNode claims = Trees.object()
                .put("iss", file.path("client_email").stringValue(""))
                .put("scope", "https://www.googleapis.com/auth/cloud-platform")
                .put("aud", tokenUrl())
                .put("iat", now.getEpochSecond())
                .put("exp", now.plus(Duration.ofHours(1)).getEpochSecond());
        String content = BASE64.encodeToString(
                        Trees.bytesOf(Trees.object().put("alg", "RS256").put("typ", "JWT"))) + "."
                + BASE64.encodeToString(Trees.bytesOf(claims));
        try {
            Signature signer = Signature.getInstance("SHA256withRSA");
            signer.initSign(privateKey());
            signer.update(content.getBytes(US_ASCII));
            return content + "." + BASE64.encodeToString(signer.sign());
        } catch (GeneralSecurityException failure) {
            throw new Refusal(ErrorCode.CREDENTIAL_REJECTED, "The service account's private key cannot sign.");
        }
    }

    private PrivateKey privateKey() throws GeneralSecurityException {
        String pem = file.path("private_key").stringValue("").replaceAll("-----[A-Z ]+-----|\\s", "");
        return KeyFactory.getInstance("RSA")
                .generatePrivate(new PKCS8EncodedKeySpec(Base64.getDecoder().decode(pem)));
    }
}
