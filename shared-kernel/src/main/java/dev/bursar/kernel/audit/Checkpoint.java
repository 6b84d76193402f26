package dev.bursar.kernel.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.tenant.TenantId;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.Map;

/**
 * A signed statement that a tenant's first {@code seq} events hash to this.
 *
 * @param signedAt text, because the signature is over these very characters
 */
public record Checkpoint(TenantId tenantId, long seq, String hash, String signedAt, String signature) {
    private static final String ALGORITHM = "Ed25519";

    public static Checkpoint sign(TenantId tenantId, long seq, String hash, Instant now, PrivateKey key) {
        String signedAt = now.truncatedTo(ChronoUnit.MILLIS).toString();
        try {
            Signature signer = Signature.getInstance(ALGORITHM);
            signer.initSign(key);
            signer.update(new Checkpoint(tenantId, seq, hash, signedAt, "").message());
            return new Checkpoint(
                    tenantId, seq, hash, signedAt, Base64.getEncoder().encodeToString(signer.sign()));
        } catch (GeneralSecurityException failure) {
            throw new IllegalStateException(failure);
        }
    }

    public boolean isSignedBy(PublicKey key) {
        try {
            byte[] bytes = Base64.getDecoder().decode(signature);
            Signature verifier = Signature.getInstance(ALGORITHM);
            verifier.initVerify(key);
            verifier.update(message());
            // Base64 has spare bits, and a change to them is an edit too.
            return Base64.getEncoder().encodeToString(bytes).equals(signature) && verifier.verify(bytes);
        } catch (GeneralSecurityException | IllegalArgumentException malformed) {
            return false;
        }
    }

    /** As the last line of an export, and the text of a notification. */
    public String line() {
        return Json.API.writeValueAsString(Map.of("checkpoint", this));
    }

    private byte[] message() {
        return String.join("\n", ChainFormat.NAME, tenantId.value(), Long.toString(seq), hash, signedAt)
                .getBytes(UTF_8);
    }
}
