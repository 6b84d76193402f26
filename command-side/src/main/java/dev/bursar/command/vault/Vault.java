package dev.bursar.command.vault;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Keeps secrets encrypted under a data key per tenant, outside the events, so that they can be destroyed. */
public final class Vault implements SecretWriter, SecretReader {
    private final JdbcClient jdbc;
    private final DataKeys dataKeys;
    private final VaultAlarms alarms;

    /** A reference always names the same ciphertext, and callers stop using it once it is rotated or revoked. */
    private final Cache<SecretRef, Ciphertext> cache = Caffeine.newBuilder()
            .maximumSize(50_000)
            .expireAfterAccess(Duration.ofMinutes(5))
            .build();

    private static final class Ciphertext {
        private final AesKey dataKey;
        private final byte[] bytes;

        Ciphertext(AesKey dataKey, byte[] bytes) {
            this.dataKey = dataKey;
            this.bytes = bytes;
        }

        Optional<Secret> open(SecretRef ref) {
            return dataKey.open(bytes, context(ref)).map(plaintext -> new Secret(new String(plaintext, UTF_8)));
        }
    }

    public Vault(JdbcClient jdbc, DataKeys dataKeys, VaultAlarms alarms) {
        this.jdbc = jdbc;
        this.dataKeys = dataKeys;
        this.alarms = alarms;
    }

    @Override
    public void store(SecretRef ref, Secret secret) {
        byte[] ciphertext = dataKeys.of(ref.tenantId()).seal(secret.reveal().getBytes(UTF_8), context(ref));
        destroy(ref.tenantId(), ref.ownerId());
        jdbc.sql("insert into vault_secret (tenant_id, owner_id, version, ciphertext) values (?, ?, ?, ?)")
                .params(ref.tenantId().value(), ref.ownerId(), ref.version(), ciphertext)
                .update();
    }

    /** For a secret that several nodes may make at once: all of them get the one that was stored first. */
    Secret openOrCreate(SecretRef ref, Supplier<Secret> generator) {
        if (DataKeys.orUnavailable(() -> read(ref)).isEmpty()) {
            byte[] ciphertext =
                    dataKeys.of(ref.tenantId()).seal(generator.get().reveal().getBytes(UTF_8), context(ref));
            jdbc.sql(
                            "insert into vault_secret (tenant_id, owner_id, version, ciphertext) values (?, ?, ?, ?) on conflict do nothing")
                    .params(ref.tenantId().value(), ref.ownerId(), ref.version(), ciphertext)
                    .update();
        }
        return open(ref);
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
    public void eraseDropped(TenantId tenantId, List<Alias> before, List<Alias> after) {
        String[] dropped = before.stream()
                .filter(alias -> !after.contains(alias))
                .map(Alias::value)
                .toArray(String[]::new);
        if (dropped.length > 0) {
            jdbc.sql("delete from vault_personal where tenant_id = ? and alias = any (?)")
                    .param(tenantId.value())
                    .param(dropped)
                    .update();
        }
    }

    @Override
    public void eraseTenant(TenantId tenantId) {
        dataKeys.destroy(tenantId);
        for (String table : List.of("vault_secret", "vault_document", "vault_document_use", "vault_personal")) {
            jdbc.sql("delete from " + table + " where tenant_id = ?")
                    .param(tenantId.value())
                    .update();
        }
        cache.asMap().keySet().removeIf(ref -> ref.tenantId().equals(tenantId));
    }

    @Override
    public Secret open(SecretRef ref) {
        try {
            Ciphertext stored = DataKeys.orUnavailable(() -> read(ref))
                    .orElseThrow(() -> new Refusal(
                            ErrorCode.CREDENTIAL_UNAVAILABLE,
                            "The secret of " + ref.ownerId() + " is no longer stored."));
            Secret secret = stored.open(ref)
                    .orElseThrow(() -> dataKeys.unreadable(
                            ref.tenantId(),
                            "Version " + ref.version() + " of the secret of " + ref.ownerId(),
                            "Save it again."));
            cache.put(ref, stored);
            return secret;
        } catch (Refusal refusal) {
            if (refusal.code() == ErrorCode.SECRET_UNREADABLE) {
                cache.invalidate(ref);
                alarms.markUnreadable(ref);
            }
            throw refusal;
        }
    }

    @Override
    public Optional<Secret> openIfCached(SecretRef ref) {
        return Optional.ofNullable(cache.getIfPresent(ref)).flatMap(stored -> stored.open(ref));
    }

    private Optional<Ciphertext> read(SecretRef ref) {
        return jdbc.sql("select ciphertext from vault_secret where tenant_id = ? and owner_id = ? and version = ?")
                .params(ref.tenantId().value(), ref.ownerId(), ref.version())
                .query(byte[].class)
                .optional()
                .map(bytes -> new Ciphertext(dataKeys.of(ref.tenantId()), bytes));
    }

    private static String context(SecretRef ref) {
        return "secret/" + ref.tenantId() + "/" + ref.ownerId() + "/" + ref.version();
    }
}
