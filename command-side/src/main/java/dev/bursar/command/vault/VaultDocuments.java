package dev.bursar.command.vault;

import dev.bursar.kernel.secret.Documents;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;

public final class VaultDocuments implements Documents {
    private static final int PURGE_BATCH = 5_000;

    private final JdbcClient jdbc;
    private final DataKeys dataKeys;
    private final Clock clock;

    public VaultDocuments(JdbcClient jdbc, DataKeys dataKeys, Clock clock) {
        this.jdbc = jdbc;
        this.dataKeys = dataKeys;
        this.clock = clock;
    }

    @Override
    public void put(TenantId tenantId, String id, byte[] content, Duration lifetime) {
        DataKeys.orUnavailable(() -> jdbc.sql("""
                insert into vault_document (tenant_id, id, expires_at, ciphertext) values (?, ?, ?, ?)
                on conflict (tenant_id, id) do update set expires_at = excluded.expires_at, ciphertext = excluded.ciphertext
                """)
                .params(
                        tenantId.value(),
                        id,
                        now().plus(lifetime),
                        dataKeys.of(tenantId).seal(content, context(tenantId, id)))
                .update());
    }

    @Override
    public Optional<byte[]> get(TenantId tenantId, String id) {
        return DataKeys.orUnavailable(() -> jdbc.sql(
                        "select ciphertext from vault_document where tenant_id = ? and id = ? and expires_at > ?")
                .params(tenantId.value(), id, now())
                .query(byte[].class)
                .optional()
                .map(ciphertext -> dataKeys.of(tenantId)
                        .open(ciphertext, context(tenantId, id))
                        .orElseThrow(() -> dataKeys.unreadable(tenantId, "The stored " + id, "It is lost."))));
    }

    @Override
    public boolean delete(TenantId tenantId, String id) {
        return DataKeys.orUnavailable(() -> jdbc.sql("delete from vault_document where tenant_id = ? and id = ?")
                        .params(tenantId.value(), id)
                        .update())
                > 0;
    }

    public void purgeExpired() {
        DataKeys.orUnavailable(() -> jdbc.sql(
                        "delete from vault_document where ctid = any (array(select ctid from vault_document where expires_at <= ? and owner is null limit ?))")
                .params(now(), PURGE_BATCH)
                .update());
    }

    private OffsetDateTime now() {
        return clock.instant().atOffset(ZoneOffset.UTC);
    }

    static String context(TenantId tenantId, String id) {
        return "document/" + tenantId + "/" + id;
    }
}
