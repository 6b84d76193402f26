package dev.bursar.command.vault;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.TransactionException;

/** Each tenant's data key, which is stored wrapped by the master key. */
public final class DataKeys {
    private final JdbcClient jdbc;
    private final KeyRing masterKeys;
    private final VaultAlarms alarms;

    /** Saves a call to the key service. It is filed under the stored bytes, so a row that was altered or erased misses it. */
    private final Cache<Wrapped, AesKey> unwrapped = Caffeine.newBuilder()
            .maximumSize(20_000)
            .expireAfterAccess(Duration.ofMinutes(5))
            .build();

    /** @param hex empty once the tenant is erased */
    private record Wrapped(TenantId tenantId, String masterKeyId, String hex) {
        byte[] bytes() {
            return HexFormat.of().parseHex(hex);
        }
    }

    public DataKeys(JdbcClient jdbc, KeyRing masterKeys, VaultAlarms alarms) {
        this.jdbc = jdbc;
        this.masterKeys = masterKeys;
        this.alarms = alarms;
    }

    /** Makes the key if the tenant has none yet. */
    AesKey of(TenantId tenantId) {
        try {
            return unwrap(find(tenantId).orElseGet(() -> create(tenantId)));
        } catch (Refusal refusal) {
            if (refusal.code() == ErrorCode.KEY_SERVICE_UNAVAILABLE) {
                alarms.count(refusal.code());
            }
            throw refusal;
        }
    }

    /** The row stays, empty, so that the tenant never gets another key. */
    void destroy(TenantId tenantId) {
        jdbc.sql("""
                insert into vault_data_key (tenant_id) values (?)
                on conflict (tenant_id) do update set master_key_id = null, generation = null, wrapped_key = null
                """).param(tenantId.value()).update();
        unwrapped.asMap().keySet().removeIf(wrapped -> wrapped.tenantId().equals(tenantId));
    }

    /** False if the key does not decrypt, which raises the alarm. */
    public boolean rewrap(TenantId tenantId, Generation to) {
        Wrapped old = find(tenantId).orElseThrow();
        byte[] bytes = old.bytes();
        if (bytes.length == 0) {
            return true;
        }
        Optional<byte[]> plain = masterKeys.get(old.masterKeyId()).unwrap(bytes, tenantId);
        if (plain.isEmpty()) {
            alarms.raise(tenantId, "The data key of " + tenantId);
            return false;
        }
        // The condition keeps a key that was destroyed meanwhile from coming back.
        jdbc.sql(
                        "update vault_data_key set master_key_id = ?, generation = ?, wrapped_key = ? where tenant_id = ? and wrapped_key = ?")
                .params(
                        to.masterKeyId(),
                        to.number(),
                        masterKeys.get(to.masterKeyId()).wrap(plain.get(), tenantId),
                        tenantId.value(),
                        bytes)
                .update();
        return true;
    }

    /** Raises the alarm, and returns what to tell the caller. */
    Refusal unreadable(TenantId tenantId, String what, String remedy) {
        alarms.raise(tenantId, what);
        return new Refusal(ErrorCode.SECRET_UNREADABLE, what + " does not decrypt. " + remedy);
    }

    /** Reports an outage of the database as the refusal that callers expect. */
    static <T> T orUnavailable(Supplier<T> access) {
        try {
            return access.get();
        } catch (DataAccessResourceFailureException outage) {
            throw StoreFailures.outageIn(outage).orElseGet(Refusal::storeUnavailable);
        } catch (DataAccessException | TransactionException failure) {
            throw StoreFailures.outageIn(failure).orElseThrow(() -> failure);
        }
    }

    private Wrapped create(TenantId tenantId) {
        Generation current = Generation.current(jdbc).orElseThrow();
        byte[] wrapped = masterKeys.get(current.masterKeyId()).wrap(AesKey.randomBytes(AesKey.KEY_BYTES), tenantId);
        jdbc.sql(
                        "insert into vault_data_key (tenant_id, master_key_id, generation, wrapped_key) values (?, ?, ?, ?) on conflict do nothing")
                .params(tenantId.value(), current.masterKeyId(), current.number(), wrapped)
                .update();
        // Another node's key may have won.
        return find(tenantId).orElseThrow();
    }

    private Optional<Wrapped> find(TenantId tenantId) {
        return jdbc.sql(
                        "select coalesce(master_key_id, ''), coalesce(encode(wrapped_key, 'hex'), '') from vault_data_key where tenant_id = ?")
                .param(tenantId.value())
                .query((row, index) -> new Wrapped(tenantId, row.getString(1), row.getString(2)))
                .optional();
    }

    private AesKey unwrap(Wrapped wrapped) {
        TenantId tenantId = wrapped.tenantId();
        if (wrapped.hex().isEmpty()) {
            throw new Refusal(ErrorCode.REVOKED, "The tenant was deleted, and its data key destroyed.");
        }
        return unwrapped.get(
                wrapped,
                missing -> masterKeys
                        .get(wrapped.masterKeyId())
                        .unwrap(wrapped.bytes(), tenantId)
                        .map(AesKey::new)
                        .orElseThrow(() -> unreadable(
                                tenantId,
                                "The data key of " + tenantId,
                                "The operator must restore it from a backup.")));
    }
}
