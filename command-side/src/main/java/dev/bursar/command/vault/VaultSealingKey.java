package dev.bursar.command.vault;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.secret.SealingKey;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.web.Pem;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;
import org.springframework.util.function.ThrowingFunction;
import org.springframework.util.function.ThrowingSupplier;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Made on first use, and kept in the vault under the platform's data key. */
public final class VaultSealingKey implements SealingKey {
    private static final SecretRef PRIVATE_KEY = new SecretRef(TenantId.PLATFORM, "sealing-key", 1);
    private static final int KEY_BITS = 3_072;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;

    /** As in browsers. The JDK's default for this padding would mask with SHA-1. */
    private static final OAEPParameterSpec OAEP =
            new OAEPParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, PSource.PSpecified.DEFAULT);

    private final Vault vault;

    public VaultSealingKey(Vault vault) {
        this.vault = vault;
    }

    @Override
    public Published published() {
        return publish(privateKey());
    }

    @Override
    public Secret unsealed(Secret text) {
        JsonNode envelope = envelopeIn(text.reveal());
        if (!envelope.has("wrappedKey") && !envelope.has("ciphertext")) {
            return text;
        }
        if (envelope.path("v").asInt(0) != 1
                || !envelope.path("alg").asString("").equals(ALGORITHM)) {
            throw Refusal.invalid("api_key", "must be an envelope with v 1 and alg " + ALGORITHM);
        }
        RSAPrivateCrtKey key = privateKey();
        if (!envelope.path("keyId").asString("").equals(publish(key).keyId())) {
            throw Refusal.invalid("api_key", "is sealed to another key than that of GET /v1/sealing-key");
        }
        try {
            return open(envelope, key);
        } catch (GeneralSecurityException | IllegalArgumentException broken) {
            // One answer for every cause, so that it tells nothing about the padding.
            throw Refusal.invalid(
                    "api_key",
                    "is an envelope that does not open; wrappedKey, iv (12 bytes) and ciphertext (with its tag) are base64");
        }
    }

    private static Secret open(JsonNode envelope, PrivateKey key) throws GeneralSecurityException {
        Cipher rsa = Cipher.getInstance("RSA/ECB/OAEPPadding");
        rsa.init(Cipher.DECRYPT_MODE, key, OAEP);
        byte[] contentKey = rsa.doFinal(bytesOf(envelope, "wrappedKey"));
        byte[] nonce = bytesOf(envelope, "iv");
        byte[] ciphertext = bytesOf(envelope, "ciphertext");
        if (contentKey.length != AesKey.KEY_BYTES || nonce.length != NONCE_BYTES || ciphertext.length < TAG_BITS / 8) {
            throw new InvalidKeyException();
        }
        Cipher aes = Cipher.getInstance("AES/GCM/NoPadding");
        aes.init(Cipher.DECRYPT_MODE, new SecretKeySpec(contentKey, "AES"), new GCMParameterSpec(TAG_BITS, nonce));
        return new Secret(new String(aes.doFinal(ciphertext), UTF_8).strip());
    }

    private static JsonNode envelopeIn(String text) {
        try {
            return text.startsWith("{") ? Json.API.readTree(text) : MissingNode.getInstance();
        } catch (JacksonException notJson) {
            return MissingNode.getInstance();
        }
    }

    private static byte[] bytesOf(JsonNode envelope, String field) {
        return Base64.getDecoder()
                .decode(envelope.path(field).stringValue("").replace('-', '+').replace('_', '/'));
    }

    private static Published publish(RSAPrivateCrtKey key) {
        String pem = Pem.of(withRsa(
                factory -> factory.generatePublic(new RSAPublicKeySpec(key.getModulus(), key.getPublicExponent()))));
        return new Published("seal_" + ApiKeySecrets.hash(new Secret(pem)).substring(0, 24), ALGORITHM, pem);
    }

    private RSAPrivateCrtKey privateKey() {
        byte[] encoded = Base64.getDecoder()
                .decode(vault.openOrCreate(PRIVATE_KEY, VaultSealingKey::generate)
                        .reveal());
        return (RSAPrivateCrtKey) withRsa(factory -> factory.generatePrivate(new PKCS8EncodedKeySpec(encoded)));
    }

    private static Secret generate() {
        return withRsa(factory -> {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(factory.getAlgorithm());
            generator.initialize(KEY_BITS);
            return new Secret(Base64.getEncoder()
                    .encodeToString(generator.generateKeyPair().getPrivate().getEncoded()));
        });
    }

    private static <T> T withRsa(ThrowingFunction<KeyFactory, T> work) {
        return ThrowingSupplier.of(() -> work.applyWithException(KeyFactory.getInstance("RSA")))
                .get();
    }
}
