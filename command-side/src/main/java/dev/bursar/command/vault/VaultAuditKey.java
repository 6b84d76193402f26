package dev.bursar.command.vault;

import dev.bursar.kernel.audit.AuditKey;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import org.springframework.util.function.ThrowingSupplier;

/** Kept in the vault under the platform's data key, so that it outlives any tenant's erasure. */
public record VaultAuditKey(Vault vault) implements AuditKey {
    private static final SecretRef PAIR = new SecretRef(TenantId.PLATFORM, "audit-key", 1);
    private static final String ALGORITHM = "Ed25519";

    @Override
    public KeyPair pair() {
        String[] halves =
                vault.openOrCreate(PAIR, VaultAuditKey::generate).reveal().split(" ", 2);
        return ThrowingSupplier.of(() -> {
                    KeyFactory factory = KeyFactory.getInstance(ALGORITHM);
                    return new KeyPair(
                            factory.generatePublic(
                                    new X509EncodedKeySpec(Base64.getDecoder().decode(halves[0]))),
                            factory.generatePrivate(
                                    new PKCS8EncodedKeySpec(Base64.getDecoder().decode(halves[1]))));
                })
                .get();
    }

    private static Secret generate() {
        KeyPair pair = ThrowingSupplier.of(
                        () -> KeyPairGenerator.getInstance(ALGORITHM).generateKeyPair())
                .get();
        return new Secret(Base64.getEncoder().encodeToString(pair.getPublic().getEncoded()) + " "
                + Base64.getEncoder().encodeToString(pair.getPrivate().getEncoded()));
    }
}
