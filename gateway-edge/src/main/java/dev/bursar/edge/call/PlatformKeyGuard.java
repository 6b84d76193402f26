package dev.bursar.edge.call;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.JsonFaults;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.http.HttpStatus;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.TokenStreamContext;

/**
 * A provider looks a file, a vector store or a cache up by its id for anyone who has the same key. The operator's keys
 * serve every tenant, so no request with one may name such a thing, or choose among the account's workspaces and payers.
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
            Map.entry("id", Pattern.compile("(pmpt_|container_|audio_|voice_).*", Pattern.DOTALL)));

    /** The settings that reach into the account, whatever their value. Their paths tell them from a tool's parameters. */
    private static final Pattern ACCOUNT_SETTINGS = Pattern.compile(
            String.join(
                    "|",
                    "/(thread|workspace_id|user_profile_id|preset|data_sources|storage_routing)(/.*)?",
                    "/diagnostics/previous_message_id",
                    "/prompt_cache_options/comparison_response_id",
                    "(/input/\\d+)?/tools/\\d+/tunnel_id",
                    "/tools(/\\d+)?/(retrieval|file_?[sS]earch)/.*",
                    "/model_?[aA]rmor_?[cC]onfig/.*"),
            Pattern.DOTALL);

    /** Settings that draw on the account's agreements, each with the one value that does not. */
    private static final Map<String, String> PLAIN_VALUES =
            Map.of("/billing_policy/bill_to", "self", "/access_programs/cyber", "standard");

    /** Deeper than this there are no settings. */
    private static final int SETTINGS_DEPTH = 8;

    private static final int LONGEST_SETTING_NAME = 40;

    private PlatformKeyGuard() {}

    static Outbound checked(Route route, Outbound outbound) {
        if (route.isPlatform() && outbound.isJson()) {
            try (JsonParser json = Json.API.createParser(outbound.body())) {
                for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                    if (token == JsonToken.VALUE_STRING) {
                        check(json);
                        checkSetting(json);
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

    private static void checkSetting(JsonParser json) {
        if (json.streamReadContext().getNestingDepth() > SETTINGS_DEPTH) {
            return;
        }
        String path = pathOf(json.streamReadContext());
        String plain = PLAIN_VALUES.get(path);
        if (plain == null ? ACCOUNT_SETTINGS.matcher(path).matches() : !plain.equals(json.getString())) {
            throw new Refusal(
                    ErrorCode.PLATFORM_KEY_RESTRICTED,
                    "With the operator's key, a request cannot set "
                            + JsonFaults.abbreviate(path.substring(1).replace('/', '.'))
                            + ", which reaches into the operator's account. Leave it out, or use your own key.");
        }
    }

    /** Long names are cut, since the path is made again for every value below them. */
    private static String pathOf(TokenStreamContext context) {
        if (context.inRoot()) {
            return "";
        }
        String step = context.inArray() ? Integer.toString(context.getCurrentIndex()) : context.currentName();
        return pathOf(context.getParent()) + "/" + step.substring(0, Math.min(step.length(), LONGEST_SETTING_NAME));
    }
}
