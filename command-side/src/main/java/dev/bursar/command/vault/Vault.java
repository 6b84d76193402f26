package dev.bursar.command.vault;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Keeps secrets encrypted under a data key per tenant, outside the events, so that they can be destroyed. */
public final class Vault implements SecretWriter, SecretReader {

    private final JdbcClient jdbc;
    private final DataKeys dataKeys;
    /** A reference always names the same ciphertext, and callers stop using it once it is rotated or revoked. */
    private final Cache<SecretRef, Ciphertext> cache = Caffeine.newBuilder()
            .maximumSize(50_000)
            .expireAfterAccess(Duration.ofMinutes(5))
            .build();

    public Vault(JdbcClient jdbc, DataKeys dataKeys) {
        this.jdbc = jdbc;
        this.dataKeys = dataKeys;
    }

    @Override
    public void store(SecretRef ref, Secret secret) {
        byte[] ciphertext = dataKeys.of(ref.tenantId()).seal(secret.reveal().getBytes(UTF_8), context(ref));
        destroy(ref.tenantId(), ref.ownerId());
        jdbc.sql("insert into vault_secret (tenant_id, owner_id, version, ciphertext) values (?, ?, ?, ?)")
                .params(ref.tenantId().value(), ref.ownerId(), ref.version(), ciphertext)
                .update();
    }

    @Override
    public void destroy(TenantId tenantId, String ownerId) {
        jdbc.sql("delete from vault_secret where tenant_id = ? and owner_id = ? returning version")
                .params(tenantId.value(), ownerId)
                .query((row, index) -> new SecretRef(tenantId, ownerId, row.getInt(1)))
                .list()
                .forEach(cache::invalidate);
    }

    @Override
    public Secret open(SecretRef ref) {
        Ciphertext stored = DataKeys.orUnavailable(() -> read(ref));
        Secret secret = stored.open(ref);
        cache.put(ref, stored);
        return secret;
    }

    @Override
    public Optional<Secret> openIfCached(SecretRef ref) {
        return Optional.ofNullable(cache.getIfPresent(ref)).map(stored -> stored.open(ref));
    }

    private Ciphertext read(SecretRef ref) {
        return jdbc.sql("""
                    select wrapped_key, ciphertext from vault_secret join vault_data_key using (tenant_id)
                    where tenant_id = ? and owner_id = ? and version = ?
                    """)
                .params(ref.tenantId().value(), ref.ownerId(), ref.version())
                .query((row, index) ->
                        new Ciphertext(dataKeys.unwrap(row.getBytes(1), ref.tenantId()), row.getBytes(2)))
                .optional()
                .orElseThrow(() -> new Refusal(
                        ErrorCode.CREDENTIAL_UNAVAILABLE,
                        "The provider key of " + ref.ownerId() + " is no longer stored."));
    }

    private static String context(SecretRef ref) {
        return "secret/" + ref.tenantId() + "/" + ref.ownerId() + "/" + ref.version();
    }

    private static final class Ciphertext {
        private final AesKey dataKey;
        private final byte[] bytes;

        Ciphertext(AesKey dataKey, byte[] bytes) {
            this.dataKey = dataKey;
            this.bytes = bytes;
        }

        Secret open(SecretRef ref) {
            byte[] plaintext = dataKey.open(bytes, context(ref))
                    .orElseThrow(
                            () -> DataKeys.unreadable("The provider key of " + ref.ownerId(), "Save the key again."));
            return new Secret(new String(plaintext, UTF_8));
        }
    }
}
