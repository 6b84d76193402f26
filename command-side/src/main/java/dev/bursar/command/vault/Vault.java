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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Keeps secrets encrypted under a data key per tenant, outside the events, so that they can be destroyed. */
public final class Vault implements SecretWriter, SecretReader {
    private static final Logger LOG = LoggerFactory.getLogger(Vault.class);

    private final JdbcClient jdbc;
    private final MasterKey masterKey;
    /** A reference always names the same ciphertext, and callers stop using it once it is rotated or revoked. */
    private final Cache<SecretRef, Ciphertext> cache = Caffeine.newBuilder()
            .maximumSize(50_000)
            .expireAfterAccess(Duration.ofMinutes(5))
            .build();

    public Vault(JdbcClient jdbc, MasterKey masterKey) {
        this.jdbc = jdbc;
        this.masterKey = masterKey;
    }

    @Override
    public void store(SecretRef ref, Secret secret) {
        byte[] ciphertext = dataKeyOf(ref).seal(secret.reveal().getBytes(UTF_8), context(ref));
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
        Ciphertext stored = read(ref);
        Secret secret = stored.open(ref);
        cache.put(ref, stored);
        return secret;
    }

    @Override
    public Optional<Secret> openIfCached(SecretRef ref) {
        return Optional.ofNullable(cache.getIfPresent(ref)).map(stored -> stored.open(ref));
    }

    private Ciphertext read(SecretRef ref) {
        try {
            return jdbc.sql("""
                    select wrapped_key, ciphertext from vault_secret join vault_data_key using (tenant_id)
                    where tenant_id = ? and owner_id = ? and version = ?
                    """)
                    .params(ref.tenantId().value(), ref.ownerId(), ref.version())
                    .query((row, index) -> new Ciphertext(unwrap(row.getBytes(1), ref), row.getBytes(2)))
                    .optional()
                    .orElseThrow(() -> new Refusal(
                            ErrorCode.CREDENTIAL_UNAVAILABLE,
                            "The provider key of " + ref.ownerId() + " is no longer stored."));
        } catch (DataAccessResourceFailureException outage) {
            throw Refusal.storeUnavailable();
        }
    }

    private AesKey dataKeyOf(SecretRef ref) {
        TenantId tenantId = ref.tenantId();
        jdbc.sql(
                        "insert into vault_data_key (tenant_id, master_key_id, wrapped_key) values (?, ?, ?) on conflict do nothing")
                .params(
                        tenantId.value(),
                        masterKey.id(),
                        masterKey.wrap(AesKey.randomBytes(AesKey.KEY_BYTES), tenantId))
                .update();
        return jdbc.sql("select wrapped_key from vault_data_key where tenant_id = ?")
                .param(tenantId.value())
                .query((row, index) -> unwrap(row.getBytes(1), ref))
                .single();
    }

    private AesKey unwrap(byte[] wrappedKey, SecretRef ref) {
        return masterKey
                .unwrap(wrappedKey, ref.tenantId())
                .orElseThrow(() ->
                        unreadable("The data key of " + ref.tenantId(), "The operator must restore it from a backup."));
    }

    private static String context(SecretRef ref) {
        return "secret/" + ref.tenantId() + "/" + ref.ownerId() + "/" + ref.version();
    }

    private static Refusal unreadable(String what, String remedy) {
        LOG.error("{} does not decrypt; its row in the vault was altered or moved", what);
        return new Refusal(ErrorCode.SECRET_UNREADABLE, what + " does not decrypt. " + remedy);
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
                    .orElseThrow(() -> unreadable("The provider key of " + ref.ownerId(), "Save the key again."));
            return new Secret(new String(plaintext, UTF_8));
        }
    }
}
