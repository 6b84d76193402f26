package dev.bursar.edge.provider;

import java.net.URI;
import java.time.Clock;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.AwsSessionCredentialsIdentity;

/** Takes {@code ACCESS_KEY_ID:SECRET[:SESSION_TOKEN]} for SigV4, or else a Bedrock API key. Nothing comes from the environment. */
final class BedrockSignIn {
    private static final AwsV4HttpSigner SIGNER = AwsV4HttpSigner.create();

    private BedrockSignIn() {}

    static ProviderRequest sign(ProviderRequest request, ProviderKey key, String region, Clock clock) {
        String[] parts = key.reveal().split(":", 3);
        if (parts.length == 1) {
            return request.with("authorization", "Bearer " + key.reveal());
        }
        AwsCredentialsIdentity identity = parts.length == 2
                ? AwsCredentialsIdentity.create(parts[0], key.derived(parts[1]))
                : AwsSessionCredentialsIdentity.create(parts[0], key.derived(parts[1]), key.derived(parts[2]));
        SdkHttpRequest signed = SIGNER.sign(signing -> signing.identity(identity)
                        .request(SdkHttpRequest.builder()
                                .method(SdkHttpMethod.fromValue(request.method()))
                                .uri(URI.create(request.url()))
                                .build())
                        .payload(ContentStreamProvider.fromByteArrayUnsafe(request.body()))
                        .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "bedrock")
                        .putProperty(AwsV4HttpSigner.REGION_NAME, region)
                        .putProperty(AwsV4HttpSigner.SIGNING_CLOCK, clock))
                .request();
        signed.forEachHeader((name, values) -> request.with(name, values.get(0)));
        return request;
    }
}
