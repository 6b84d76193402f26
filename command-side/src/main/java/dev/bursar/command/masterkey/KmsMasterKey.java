package dev.bursar.command.masterkey;

import dev.bursar.command.vault.MasterKey;
import dev.bursar.command.vendor.AwsAccount;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.web.TrustedCertificates;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.springframework.util.function.SingletonSupplier;
import software.amazon.awssdk.core.SdkBytes;
import software.amazon.awssdk.http.TlsTrustManagersProvider;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.services.kms.KmsClient;
import software.amazon.awssdk.services.kms.model.InvalidCiphertextException;

/** A master key that never leaves AWS KMS. */
final class KmsMasterKey implements MasterKey {
    private static final String SERVICE = "AWS KMS";

    private final String keyId;
    private final SingletonSupplier<KmsClient> client;

    /** @param keyId an id, an alias or an ARN */
    KmsMasterKey(String keyId, AwsAccount aws, TrustedCertificates trust) {
        String[] arn = keyId.split(":", -1);
        String region = arn.length > 4
                ? arn[3]
                : aws.region()
                        .orElseThrow(() ->
                                new StartupFailure("An aws-kms master key needs a full ARN, or BURSAR_AWS_REGION."));
        if (!aws.hasIdentity()) {
            throw new StartupFailure("An aws-kms master key needs " + AwsAccount.IDENTITY_SETTINGS + ".");
        }
        this.keyId = keyId;
        this.client = SingletonSupplier.of(() -> AwsAccount.build(
                KmsClient.builder(),
                aws.endpointOf("kms", region),
                region,
                aws.identity(),
                UrlConnectionHttpClient.builder()
                        .connectionTimeout(Duration.ofSeconds(2))
                        .socketTimeout(Duration.ofSeconds(3))
                        .proxyConfiguration(proxy ->
                                proxy.useEnvironmentVariablesValues(false).useSystemPropertyValues(false))
                        .tlsTrustManagersProvider(trust.extended()
                                .<TlsTrustManagersProvider>map(managers -> managers::getTrustManagers)
                                .orElse(null))
                        .build()));
    }

    @Override
    public String id() {
        return "aws-kms://" + keyId;
    }

    @Override
    public byte[] wrap(byte[] dataKey, TenantId tenantId) {
        try {
            return client.obtain()
                    .encrypt(request -> request.keyId(keyId)
                            .plaintext(SdkBytes.fromByteArray(dataKey))
                            .encryptionContext(context(tenantId)))
                    .ciphertextBlob()
                    .asByteArray();
        } catch (RuntimeException failure) {
            throw MasterKeys.unavailable(SERVICE, failure);
        }
    }

    /** The ciphertext names its own key, so this goes on working when an alias is pointed at another. */
    @Override
    public Optional<byte[]> unwrap(byte[] wrapped, TenantId tenantId) {
        try {
            return Optional.of(client.obtain()
                    .decrypt(request -> request.keyId(keyId.contains("alias/") ? null : keyId)
                            .ciphertextBlob(SdkBytes.fromByteArray(wrapped))
                            .encryptionContext(context(tenantId)))
                    .plaintext()
                    .asByteArray());
        } catch (InvalidCiphertextException altered) {
            return Optional.empty();
        } catch (RuntimeException failure) {
            throw MasterKeys.unavailable(SERVICE, failure);
        }
    }

    private static Map<String, String> context(TenantId tenantId) {
        return Map.of("bursar_tenant", tenantId.value());
    }
}
