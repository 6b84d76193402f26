package dev.bursar.edge.provider;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.kernel.credential.CredentialSettings;
import java.net.URI;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Where one credential's provider is.
 *
 * @param root the URL that paths are added to. OpenAI's API has its version in it, and the others do not
 */
public record Site(Provider provider, CredentialSettings settings, String root) {
    private static final Pattern VERSION_SEGMENT = Pattern.compile("/v\\d+[a-z0-9]*(/|$)");
    private static final Pattern TRAILING_VERSIONS = Pattern.compile("(/v\\d+[a-z0-9]*)*$");
    private static final String CHAT_PATH = "/chat/completions";

    /** People paste a base URL with or without its version, or with a path too. */
    public static Site of(Provider provider, CredentialSettings settings) {
        String url = Optional.ofNullable(settings.baseUrl())
                .orElseGet(() -> ownUrl(provider, settings))
                .replaceFirst("/+$", "");
        String root = switch (provider.api()) {
            case OPENAI -> withVersion(url);
            case AZURE -> url.replaceFirst("/openai(/.*)?$", "").replaceFirst("/v1$", "") + "/openai";
            default -> TRAILING_VERSIONS.matcher(url).replaceFirst("");
        };
        return new Site(provider, settings, root);
    }

    String region() {
        return regionOf(provider, settings);
    }

    private static String regionOf(Provider provider, CredentialSettings settings) {
        return requireNonNullElse(settings.region(), provider.api() == Provider.Api.BEDROCK ? "us-east-1" : "global");
    }

    private static String ownUrl(Provider provider, CredentialSettings settings) {
        String region = regionOf(provider, settings);
        return switch (provider.api()) {
            case BEDROCK -> "https://bedrock-runtime." + region + ".amazonaws.com";
            case VERTEX -> "https://" + (region.equals("global") ? "" : region + "-") + "aiplatform.googleapis.com";
            default -> requireNonNull(provider.baseUrl());
        };
    }

    private static String withVersion(String url) {
        if (url.endsWith(CHAT_PATH)) {
            // This is also how to name a server that has no version segment.
            return url.substring(0, url.length() - CHAT_PATH.length());
        }
        return VERSION_SEGMENT.matcher(URI.create(url).getRawPath()).find()
                ? url.replaceFirst("(/v\\d+)\\1$", "$1")
                : url + "/v1";
    }
}
