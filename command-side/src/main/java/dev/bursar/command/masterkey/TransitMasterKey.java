package dev.bursar.command.masterkey;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.command.vault.MasterKey;
import dev.bursar.command.vendor.HashiCorpVault;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.web.TrustedCertificates;
import dev.bursar.kernel.web.WebUrls;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.util.function.ThrowingSupplier;
import org.springframework.vault.authentication.SessionManager;
import org.springframework.vault.core.VaultTemplate;
import org.springframework.vault.core.VaultTransitOperations;
import org.springframework.vault.support.VaultToken;

/** A master key that never leaves HashiCorp Vault's Transit engine. */
final class TransitMasterKey implements MasterKey {
    private static final String SERVICE = "HashiCorp Vault";
    private static final Duration TIME_LIMIT = Duration.ofSeconds(3);
    private static final Pattern ALTERED = Pattern.compile("message authentication failed|invalid ciphertext");

    private final String mount;
    private final String name;
    private final SingletonSupplier<VaultTransitOperations> transit;

    TransitMasterKey(String mount, String name, Variables variables, TrustedCertificates trust) {
        String address = variables
                .get("BURSAR_VAULT_ADDR")
                .filter(WebUrls::isValid)
                .orElseThrow(
                        () -> new StartupFailure("A vault-transit master key needs Vault's URL in BURSAR_VAULT_ADDR."));
        SessionManager session = sessionFrom(variables);
        this.mount = mount;
        this.name = name;
        this.transit = SingletonSupplier.of(() -> {
            JdkClientHttpRequestFactory http = new JdkClientHttpRequestFactory(HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .proxy(HttpClient.Builder.NO_PROXY)
                    .sslContext(trust.context())
                    .connectTimeout(TIME_LIMIT)
                    .build());
            http.setReadTimeout(TIME_LIMIT);
            return new VaultTemplate(
                            HashiCorpVault.clientFor(address, variables.get("BURSAR_VAULT_NAMESPACE"), http), session)
                    .opsForTransit(mount);
        });
    }

    @Override
    public String id() {
        return "vault-transit://" + mount + "/" + name;
    }

    /** Transit binds a context only to derived keys, so the tenant goes inside the ciphertext. */
    @Override
    public byte[] wrap(byte[] dataKey, TenantId tenantId) {
        try {
            return transit.obtain()
                    .encrypt(name, prefix(tenantId) + HexFormat.of().formatHex(dataKey))
                    .getBytes(UTF_8);
        } catch (RuntimeException failure) {
            throw MasterKeys.unavailable(SERVICE, failure);
        }
    }

    @Override
    public Optional<byte[]> unwrap(byte[] wrapped, TenantId tenantId) {
        try {
            return Optional.of(transit.obtain().decrypt(name, new String(wrapped, UTF_8)))
                    .filter(text -> text.startsWith(prefix(tenantId)))
                    .map(text -> HexFormat.of()
                            .parseHex(text.substring(prefix(tenantId).length())));
        } catch (RuntimeException failure) {
            if (ALTERED.matcher(String.valueOf(failure.getMessage())).find()) {
                return Optional.empty();
            }
            throw MasterKeys.unavailable(SERVICE, failure);
        }
    }

    private static String prefix(TenantId tenantId) {
        return "data-key/" + tenantId + "/";
    }

    /** The file is read for every request, because Vault Agent replaces the token in it. */
    private static SessionManager sessionFrom(Variables variables) {
        Optional<String> file = variables.get("BURSAR_VAULT_TOKEN_FILE");
        if (file.isPresent()) {
            return () -> VaultToken.of(ThrowingSupplier.of(
                            () -> Files.readString(Path.of(file.get())).strip())
                    .get());
        }
        VaultToken token = variables
                .get("BURSAR_VAULT_TOKEN")
                .map(VaultToken::of)
                .orElseThrow(() -> new StartupFailure(
                        "A vault-transit master key needs BURSAR_VAULT_TOKEN or BURSAR_VAULT_TOKEN_FILE."));
        return () -> token;
    }
}
