package dev.bursar.app.credential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.SecureRandom;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

class SealedKeyTest extends EndToEndTest {
    private final JsonNode published = tenant.admin().get("/v1/sealing-key").expect(200);

    /** As a browser's WebCrypto does it. */
    private ObjectNode seal(String key) throws GeneralSecurityException {
        byte[] der = Base64.getMimeDecoder()
                .decode(published.path("public_key").asString().replaceAll("-----[A-Z ]+-----", ""));
        SecretKey contentKey = new SecretKeySpec(SecureRandom.getSeed(32), "AES");
        Cipher rsa = Cipher.getInstance("RSA/ECB/OAEPPadding");
        rsa.init(
                Cipher.ENCRYPT_MODE,
                KeyFactory.getInstance("RSA").generatePublic(new X509EncodedKeySpec(der)),
                new OAEPParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, PSource.PSpecified.DEFAULT));
        Cipher aes = Cipher.getInstance("AES/GCM/NoPadding");
        aes.init(Cipher.ENCRYPT_MODE, contentKey);
        Base64.Encoder base64 = Base64.getEncoder();
        return Client.tree("{'v':1,'alg':'RSA-OAEP-256/A256GCM'}")
                .put("keyId", published.path("key_id").asString())
                .put("wrappedKey", base64.encodeToString(rsa.doFinal(contentKey.getEncoded())))
                .put("iv", base64.encodeToString(aes.getIV()))
                .put("ciphertext", base64.encodeToString(aes.doFinal(key.getBytes(UTF_8))));
    }

    private Reply save(JsonNode key) {
        return tenant.admin()
                .send(
                        "POST",
                        "/v1/credentials",
                        Client.tree("{'provider':'openai','base_url':'%s'}", provider.url())
                                .set("api_key", key)
                                .toString());
    }

    @Test
    void anEnvelopeIsOpenedAsAnObjectOrAsText() throws GeneralSecurityException {
        save(seal(provider.key())).expect(201);
        String second = provider.newKey();

        save(StringNode.valueOf(seal(second + "\n").toString())).expect(201);

        tenant.chat("openai/m", "").expect(200);
        assertThat(provider.lastCall().header("Authorization")).isEqualTo("Bearer " + second);
    }

    @ParameterizedTest
    @CsvSource({
        "keyId,another key",
        "alg,alg",
        "wrappedKey,does not open",
        "iv,does not open",
        "ciphertext,does not open"
    })
    void anAlteredEnvelopeIsRefusedAndNotStoredAsAKey(String field, String cause) throws GeneralSecurityException {
        ObjectNode envelope = seal(provider.key());

        Reply reply = save(
                envelope.put(field, "AAAAAAAA" + envelope.path(field).asString().substring(8)));

        assertThat(reply.expectProblem(422, "validation_failed")).containsExactly("api_key");
        assertThat(reply.text()).contains(cause);
        assertThat(provider.requestCount()).isZero();
    }
}
