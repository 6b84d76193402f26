package dev.bursar.command.vault;

import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;

/** A master key whose bytes this process has. */
public final class LocalMasterKey implements MasterKey {
    private final AesKey key;
    private final String id;

    private LocalMasterKey(byte[] bytes) {
        this.key = new AesKey(bytes);
        this.id = "local:"
                + ApiKeySecrets.hash(
                                new Secret("master-key-id:" + HexFormat.of().formatHex(bytes)))
                        .substring(0, 32);
    }

    public static Secret generate() {
        return new Secret(HexFormat.of().formatHex(AesKey.randomBytes(AesKey.KEY_BYTES)));
    }

    /** Empty unless the text is 32 bytes, as hex or base64. */
    public static Optional<MasterKey> parse(String text) {
        if (text.matches("\\p{XDigit}{64}")) {
            return Optional.of(new LocalMasterKey(HexFormat.of().parseHex(text)));
        }
        return text.matches("[A-Za-z0-9+/_-]{43}=?")
                ? Optional.of(new LocalMasterKey(
                        Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/'))))
                : Optional.empty();
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public byte[] wrap(byte[] dataKey, TenantId tenantId) {
        return key.seal(dataKey, context(tenantId));
    }

    @Override
    public Optional<byte[]> unwrap(byte[] wrapped, TenantId tenantId) {
        return key.open(wrapped, context(tenantId));
    }

    private static String context(TenantId tenantId) {
        return "data-key/" + tenantId;
    }
}
