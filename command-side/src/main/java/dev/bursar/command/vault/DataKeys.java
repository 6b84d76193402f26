package dev.bursar.command.vault;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.tenant.TenantId;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Each tenant's data key, which is stored wrapped by the master key. */
public final class DataKeys {
    private static final Logger LOG = LoggerFactory.getLogger(DataKeys.class);

    private final JdbcClient jdbc;
    private final MasterKey masterKey;

    public DataKeys(JdbcClient jdbc, MasterKey masterKey) {
        this.jdbc = jdbc;
        this.masterKey = masterKey;
    }

    /** Makes the key if the tenant has none yet. */
    AesKey of(TenantId tenantId) {
        return find(tenantId).orElseGet(() -> create(tenantId));
    }

    private AesKey create(TenantId tenantId) {
        jdbc.sql(
                        "insert into vault_data_key (tenant_id, master_key_id, wrapped_key) values (?, ?, ?) on conflict do nothing")
                .params(
                        tenantId.value(),
                        masterKey.id(),
                        masterKey.wrap(AesKey.randomBytes(AesKey.KEY_BYTES), tenantId))
                .update();
        // Another node's key may have won.
        return find(tenantId).orElseThrow();
    }

    private Optional<AesKey> find(TenantId tenantId) {
        return jdbc.sql("select wrapped_key from vault_data_key where tenant_id = ?")
                .param(tenantId.value())
                .query((row, index) -> unwrap(row.getBytes(1), tenantId))
                .optional();
    }

    AesKey unwrap(byte[] wrappedKey, TenantId tenantId) {
        return masterKey
                .unwrap(wrappedKey, tenantId)
                .orElseThrow(
                        () -> unreadable("The data key of " + tenantId, "The operator must restore it from a backup."));
    }

    static Refusal unreadable(String what, String remedy) {
        LOG.error("{} does not decrypt; its row in the vault was altered or moved", what);
        return new Refusal(ErrorCode.SECRET_UNREADABLE, what + " does not decrypt. " + remedy);
    }

    /** Reports a database that cannot be reached as the refusal that callers expect. */
    static <T> T orUnavailable(Supplier<T> access) {
        try {
            return access.get();
        } catch (DataAccessResourceFailureException outage) {
            throw Refusal.storeUnavailable();
        }
    }
}
