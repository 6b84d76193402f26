package dev.bursar.edge.protocol;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A provider's error in any protocol's shape, and what the client is told of it. */
public final class ProviderError {
    private static final int LONGEST_TEXT = 2_000;
    private static final int TOO_MANY_REQUESTS = 429;
    private static final List<String> RETRY_HEADERS =
            List.of(ErrorReply.RETRY_AFTER, "retry-after-ms", ErrorReply.SHOULD_RETRY);
    private static final Pattern OUT_OF_CREDIT = Pattern.compile(
            "insufficient_quota|credit_balance_exhausted|spend_limit|billing_error|credit balance|specified (API )?usage limits");
    private static final Pattern TOO_LONG = Pattern.compile(
            "(?i)context_length_exceeded|(prompt|input) is too long|maximum context length|exceeds the (model's )?context|input token count.*exceeds");
    /** For errors that come inside a 200, by their type or code. */
    private static final Map<String, Integer> STATUS_BY_NAME = Map.ofEntries(
            Map.entry("invalid_request_error", 400),
            Map.entry("validationException", 400),
            Map.entry("context_length_exceeded", 400),
            Map.entry("invalid_prompt", 400),
            Map.entry("authentication_error", 401),
            Map.entry("rate_limit_error", 429),
            Map.entry("rate_limit_exceeded", 429),
            Map.entry("throttlingException", 429),
            Map.entry("insufficient_quota", 429),
            Map.entry("serviceUnavailableException", 503),
            Map.entry("overloaded_error", 529));

    private final int status;
    private final JsonNode error;

    public ProviderError(int status, JsonNode body) {
        JsonNode first = body.isArray() ? body.path(0) : body;
        this.status = status;
        this.error = first.hasNonNull("error") ? first.path("error") : first;
    }

    /** Some providers answer 200 and report the failure in the body, or in a frame of the stream. */
    public static void throwIfAny(JsonNode body, ProviderKey key) {
        if ((body.isArray() ? body.path(0) : body).hasNonNull("error")) {
            throw within(body, key);
        }
    }

    public static RuntimeException within(JsonNode body, ProviderKey key) {
        JsonNode error = new ProviderError(200, body).error;
        int code = error.path("code").asInt(0);
        int named = STATUS_BY_NAME.getOrDefault(
                error.path("type").asString(""),
                STATUS_BY_NAME.getOrDefault(error.path("code").asString(""), 502));
        return new ProviderError(code >= 400 && code <= 599 ? code : named, body)
                .toFailure(ProviderResponse.Headers.NONE, key);
    }

    /** OpenAI answers 401 to a restricted key that is good for other endpoints. */
    public boolean isMissingScope() {
        return error.path("message").asString("").contains("Missing scopes");
    }

    public boolean rejectsKey() {
        return status == 401
                || status == 403
                || error.path("details")
                        .valueStream()
                        .anyMatch(detail -> detail.path("reason").asString("").equals("API_KEY_INVALID"));
    }

    /** The provider's words are passed on without the key. */
    public RuntimeException toFailure(ProviderResponse.Headers headers, ProviderKey key) {
        if (rejectsKey()) {
            // Not 401, which would tell the client that its own key is bad. The provider's text quotes parts of the
            // key.
            String advice = status == 403 ? " It may be restricted, or lack access to this model." : "";
            return new Refusal(
                    ErrorCode.CREDENTIAL_REJECTED,
                    "The provider refused the stored key with status " + status + "." + advice);
        }
        if (status < 400 || status > 599) {
            return new Refusal(
                    ErrorCode.PROVIDER_ERROR,
                    "The provider answered with status " + status + ". Bursar follows no redirects.");
        }
        ErrorCode code = code();
        String message = clean(
                error.isString() ? error : error.has("Message") ? error.path("Message") : error.path("message"), key);
        return new ProviderFailure(new ErrorReply(
                status,
                code,
                requireNonNullElse(message, "The provider answered with status " + status + "."),
                clean(error.path("param"), key),
                clean(error.has("status") ? error.path("status") : error.path("type"), key),
                clean(error.path("code"), key),
                retryHeaders(headers, code, key)));
    }

    private ErrorCode code() {
        String text = error.toString();
        text = text.substring(0, Math.min(text.length(), LONGEST_TEXT));
        if (status == 402 || (status < 500 && OUT_OF_CREDIT.matcher(text).find())) {
            return ErrorCode.PROVIDER_OUT_OF_CREDIT;
        }
        return status < TOO_MANY_REQUESTS && TOO_LONG.matcher(text).find()
                ? ErrorCode.CONTEXT_LENGTH_EXCEEDED
                : ErrorCode.PROVIDER_ERROR;
    }

    private Map<String, String> retryHeaders(ProviderResponse.Headers headers, ErrorCode code, ProviderKey key) {
        Map<String, String> retry = new HashMap<>();
        for (String name : RETRY_HEADERS) {
            headers.printable(name).ifPresent(value -> retry.put(name, key.scrub(value)));
        }
        if (status == TOO_MANY_REQUESTS) {
            retry.putIfAbsent(
                    ErrorReply.RETRY_AFTER, Long.toString(delaySeconds(retry.getOrDefault("retry-after-ms", ""))));
        }
        if (code == ErrorCode.PROVIDER_OUT_OF_CREDIT
                || error.findValuesAsString("quotaId").stream().anyMatch(id -> id.contains("PerDay"))) {
            retry.put(ErrorReply.SHOULD_RETRY, "false");
        }
        return retry;
    }

    /** Gemini has its delay in the body. */
    private long delaySeconds(String millis) {
        String seconds = error.findPath("retryDelay").asString("").replaceFirst("s$", "");
        String number = "\\d{1,9}(\\.\\d{1,9})?";
        double delay = seconds.matches(number)
                ? Double.parseDouble(seconds)
                : millis.matches(number) ? Double.parseDouble(millis) / 1_000 : 1;
        return Math.max(1, (long) Math.ceil(delay));
    }

    private static @Nullable String clean(JsonNode text, ProviderKey key) {
        if (!text.isString() || text.stringValue().isBlank()) {
            return null;
        }
        String scrubbed = key.scrub(text.stringValue());
        return scrubbed.substring(0, Math.min(scrubbed.length(), LONGEST_TEXT));
    }
}
