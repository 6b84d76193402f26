package dev.bursar.edge.provider;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.credential.CredentialSettings;
import java.net.URI;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code catalogue/providers.json}.
 *
 * @param baseUrl null if every credential must name its own
 * @param outputLimitField the field of a chat request in which it takes an output limit
 */
public record Provider(String name, @Nullable String baseUrl, String outputLimitField) {
    public static final Provider DEMO = new Provider("demo", null, "max_tokens");
    private static final Pattern VERSION_SEGMENT = Pattern.compile("/v\\d+[a-z0-9]*(/|$)");
    private static final String CHAT_PATH = "/chat/completions";

    /** The URL that endpoint paths are added to. People paste it with or without its version, or with a path too. */
    public String baseUrlFor(CredentialSettings settings) {
        String url = requireNonNullElse(settings.baseUrl(), baseUrl).replaceFirst("/+$", "");
        if (url.endsWith(CHAT_PATH)) {
            // This is also how to name a server that has no version segment.
            return url.substring(0, url.length() - CHAT_PATH.length());
        }
        return VERSION_SEGMENT.matcher(URI.create(url).getRawPath()).find()
                ? url.replaceFirst("(/v\\d+)\\1$", "$1")
                : url + "/v1";
    }
}
