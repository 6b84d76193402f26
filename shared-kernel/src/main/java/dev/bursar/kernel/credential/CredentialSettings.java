package dev.bursar.kernel.credential;

import java.net.URI;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The part of a credential that can be edited.
 *
 * @param baseUrl as the tenant gave it; null for the provider's own host
 * @param timeoutMs the longest silence to accept from the provider; null for the provider's default
 * @param region for Bedrock and Vertex AI
 * @param project for Vertex AI; null for the service account's own
 * @param apiVersion for Azure OpenAI's dated API; null for its v1 API
 */
public record CredentialSettings(
        @Nullable String baseUrl,
        @Nullable String defaultModel,
        @Nullable Integer timeoutMs,
        @Nullable String region,
        @Nullable String project,
        @Nullable String apiVersion,
        boolean enabled) {
    public static final CredentialSettings DEFAULTS = new CredentialSettings(null, null, null, null, null, null, true);

    /** Whether a key would go to the same scheme, host and port under both settings. */
    public boolean hasSameOriginAs(CredentialSettings other) {
        return origin().equals(other.origin());
    }

    private String origin() {
        if (baseUrl == null) {
            return "";
        }
        URI url = URI.create(baseUrl);
        return (url.getScheme() + "://" + url.getRawAuthority()).toLowerCase(Locale.ROOT);
    }
}
