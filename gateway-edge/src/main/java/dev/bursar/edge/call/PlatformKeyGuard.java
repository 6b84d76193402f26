package dev.bursar.edge.call;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.http.HttpStatus;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.TokenStreamContext;

/**
 * A provider looks a file, a vector store or a cache up by its id for anyone who has the same key. The operator's keys
 * serve every tenant, so no request with one may name such a thing.
 */
final class PlatformKeyGuard {
    private static final Pattern STORED_ID = Pattern.compile(
            "(file[-_]|cfile_|vs_|cntr_|container_|skill_|cachedContents/|projects/).*", Pattern.DOTALL);
    private static final Pattern STORED_URI =
            Pattern.compile("(?i)(?!https?://(?![^/]*googleapis\\.com)).*", Pattern.DOTALL);
    private static final Map<String, Pattern> FIELDS = Map.ofEntries(
            Map.entry("file_id", STORED_ID),
            Map.entry("file_ids", STORED_ID),
            Map.entry("vector_store_ids", STORED_ID),
            Map.entry("container", STORED_ID),
            Map.entry("container_id", STORED_ID),
            Map.entry("skill_id", STORED_ID),
            Map.entry("cachedContent", STORED_ID),
            Map.entry("cached_content", STORED_ID),
            Map.entry("fileUri", STORED_URI),
            Map.entry("file_uri", STORED_URI),
            Map.entry("uri", Pattern.compile("(s3|gs)://.*", Pattern.DOTALL)),
            Map.entry("id", Pattern.compile("(pmpt_|container_|audio_).*", Pattern.DOTALL)));

    private PlatformKeyGuard() {}

    static Outbound checked(Route route, Outbound outbound) {
        if (route.isPlatform() && outbound.isJson()) {
            try (JsonParser json = Json.API.createParser(outbound.body())) {
                for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                    if (token == JsonToken.VALUE_STRING) {
                        check(json);
                    }
                }
            }
        }
        return outbound;
    }

    /** A provider's words about its limits and bills name the operator's account. */
    static Throwable discreet(Route route, Throwable failure) {
        if (!route.isPlatform() || !(failure instanceof ProviderFailure)) {
            return failure;
        }
        ErrorReply error = ErrorReply.of(failure);
        return error.status() == HttpStatus.TOO_MANY_REQUESTS.value()
                        || error.code() == ErrorCode.PROVIDER_OUT_OF_CREDIT
                ? new ProviderFailure(new ErrorReply(
                        error.status(),
                        error.code(),
                        "The provider is limiting the operator's key.",
                        null,
                        error.providerType(),
                        error.providerCode(),
                        error.retryHeaders()))
                : failure;
    }

    private static void check(JsonParser json) {
        TokenStreamContext context = json.streamReadContext();
        String field =
                requireNonNullElse(context.inArray() ? context.getParent().currentName() : context.currentName(), "");
        Pattern stored = FIELDS.get(field);
        if (stored != null && stored.matcher(json.getString()).matches()) {
            throw new Refusal(
                    ErrorCode.PLATFORM_KEY_RESTRICTED,
                    "With the operator's key, " + field
                            + " cannot name something that the provider stores. Send the content itself, or use your own key.");
        }
    }
}
