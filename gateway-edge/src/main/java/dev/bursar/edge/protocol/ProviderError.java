package dev.bursar.edge.protocol;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Secret;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a provider said about a failure, read from its own error shape. */
public record ProviderError(
        @Nullable String message,
        @Nullable String type,
        @Nullable String code,
        @Nullable String param) {
    private static final int LONGEST_TEXT = 2_000;
    private static final int TOO_MANY_REQUESTS = 429;
    private static final List<String> RETRY_HEADERS =
            List.of(ErrorReply.RETRY_AFTER, "retry-after-ms", ErrorReply.SHOULD_RETRY);

    /** Decides what the client is told. The provider's words are passed on without the key. */
    public RuntimeException toFailure(int status, ProviderResponse.Headers headers, Secret key) {
        if (status == 401 || status == 403) {
            // Not 401, which would tell the client that its own key is bad. The provider's text quotes parts of the
            // key.
            return new Refusal(
                    ErrorCode.CREDENTIAL_REJECTED, "The provider refused the stored key with status " + status + ".");
        }
        if (status < 400 || status > 599) {
            return new Refusal(
                    ErrorCode.PROVIDER_ERROR,
                    "The provider answered with status " + status + ". Bursar follows no redirects.");
        }
        Map<String, String> retry = new HashMap<>();
        for (String name : RETRY_HEADERS) {
            headers.printable(name).ifPresent(value -> retry.put(name, key.scrub(value)));
        }
        if (status == TOO_MANY_REQUESTS) {
            retry.putIfAbsent(ErrorReply.RETRY_AFTER, "1");
        }
        String text = requireNonNullElse(clean(message, key), "The provider answered with status " + status + ".");
        return new ProviderFailure(new ErrorReply(
                status, ErrorCode.PROVIDER_ERROR, text, clean(param, key), clean(type, key), clean(code, key), retry));
    }

    private static @Nullable String clean(@Nullable String text, Secret key) {
        if (text == null || text.isBlank()) {
            return null;
        }
        String scrubbed = key.scrub(text);
        return scrubbed.substring(0, Math.min(scrubbed.length(), LONGEST_TEXT));
    }
}
