package dev.bursar.command.vault;

import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The key that wraps each tenant's data key. It is never stored in the database. */
public final class MasterKey {
    private final AesKey key;
    private final String id;

    private MasterKey(byte[] bytes) {
        this.key = new AesKey(bytes);
        this.id = "local:"
                + ApiKeySecrets.hash(
                                new Secret("master-key-id:" + HexFormat.of().formatHex(bytes)))
                        .substring(0, 32);
    }

    public static Secret generate() {
        return new Secret(HexFormat.of().formatHex(AesKey.randomBytes(AesKey.KEY_BYTES)));
    }

    /** @param source where the text came from, for the message if it is not a key */
    public static MasterKey parse(Secret secret, String source) {
        String text = secret.reveal().strip();
        if (text.matches("\\p{XDigit}{64}")) {
            return new MasterKey(HexFormat.of().parseHex(text));
        }
        if (text.matches("[A-Za-z0-9+/_-]{43}=?")) {
            return new MasterKey(
                    Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/')));
        }
        throw new StartupFailure("The master key in " + source
                + " must be 32 bytes, as hex or base64. Make one with: openssl rand -hex 32");
    }

    /** Whether the database has ever been opened with a master key. */
    public static boolean isRegisteredIn(DataSource database) {
        return JdbcClient.create(database)
                .sql("select exists (select from master_key)")
                .query(Boolean.class)
                .single();
    }

    /** Makes this the database's master key if it has none. False if it has another. */
    public boolean claim(DataSource database) {
        JdbcClient jdbc = JdbcClient.create(database);
        jdbc.sql("insert into master_key (generation, id) values (1, ?) on conflict do nothing")
                .param(id)
                .update();
        return jdbc.sql("select exists (select from master_key where id = ?)")
                .param(id)
                .query(Boolean.class)
                .single();
    }

    String id() {
        return id;
    }

    byte[] wrap(byte[] dataKey, TenantId tenantId) {
        return key.seal(dataKey, context(tenantId));
    }

    Optional<AesKey> unwrap(byte[] wrapped, TenantId tenantId) {
        return key.open(wrapped, context(tenantId)).map(AesKey::new);
    }

    private static String context(TenantId tenantId) {
        return "data-key/" + tenantId;
    }
}
