package dev.bursar.kernel.credential;

import dev.bursar.kernel.web.WebUrls;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The part of a credential that can be edited.
 *
 * @param alias a label for people, which can change where the name cannot
 * @param baseUrl as the tenant gave it; null for the provider's own host
 * @param timeoutMs the longest silence to accept from the provider; null for the provider's default
 * @param region for Bedrock and Vertex AI
 * @param project for Vertex AI; null for the service account's own
 * @param apiVersion for Azure OpenAI's dated API; null for its v1 API
 */
public record CredentialSettings(
        @Nullable String alias,
        @Nullable String baseUrl,
        @Nullable String defaultModel,
        @Nullable String defaultEmbedModel,
        @Nullable Integer timeoutMs,
        @Nullable String region,
        @Nullable String project,
        @Nullable String apiVersion,
        boolean enabled) {
    public static final CredentialSettings DEFAULTS =
            new CredentialSettings(null, null, null, null, null, null, null, null, true);

    public CredentialSettings withEnabled(boolean on) {
        return new CredentialSettings(
                alias, baseUrl, defaultModel, defaultEmbedModel, timeoutMs, region, project, apiVersion, on);
    }

    /** Whether a key would go to the same place under both. The path counts, since a shared proxy tells its accounts apart by it. */
    public boolean hasSameDestinationAs(CredentialSettings other) {
        return root().equals(other.root())
                && Objects.equals(region, other.region)
                && Objects.equals(project, other.project);
    }

    /** A base URL means the same with or without its version. */
    private String root() {
        return baseUrl == null ? "" : WebUrls.destinationOf(baseUrl).replaceFirst("(?<!/)/v1$", "");
    }
}
