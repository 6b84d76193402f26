package dev.bursar.edge.openai;

import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.provider.ProviderResponse;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.secret.Secret;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Reads the parts of OpenAI's answers that Bursar cares about, allowing for what compatible servers do differently. */
public final class OpenAiJson {
    private static final Map<String, Integer> STATUS_OF_TYPE = Map.of(
            "invalid_request_error", 400, "rate_limit_error", 429, "insufficient_quota", 429, "overloaded_error", 503);

    private OpenAiJson() {}

    /** A missing node if the text is not JSON. */
    public static JsonNode treeOf(String text) {
        try {
            return Json.API.readTree(text);
        } catch (JacksonException notJson) {
            return MissingNode.getInstance();
        }
    }

    static ProviderError errorIn(JsonNode body) {
        JsonNode first = body.isArray() ? body.path(0) : body;
        JsonNode error = first.has("error") ? first.path("error") : first;
        return new ProviderError(
                error.isString() ? error.asString() : error.path("message").asString(null),
                text(error.path("type")),
                text(error.path("code")),
                text(error.path("param")));
    }

    /** Some providers answer 200 and report the failure in the body, or in a frame of the stream. */
    static void throwIfError(JsonNode body, Secret key) {
        if (body.hasNonNull("error")) {
            int code = body.path("error").path("code").asInt(0);
            int status = code >= 400 && code <= 599
                    ? code
                    : STATUS_OF_TYPE.getOrDefault(
                            body.path("error").path("type").asString(""), 502);
            throw errorIn(body).toFailure(status, ProviderResponse.Headers.NONE, key);
        }
    }

    /** Meters a whole answer or one chunk of a stream. */
    static void meter(JsonNode answer, UsageMeter meter, Secret key) {
        for (JsonNode choice : answer.path("choices")) {
            JsonNode message = choice.has("delta") ? choice.path("delta") : choice.path("message");
            for (String field : List.of("content", "refusal", "reasoning_content", "reasoning")) {
                meter.addOutput(message.path(field).stringValue(""));
            }
            for (JsonNode call : message.path("tool_calls")) {
                meter.addOutput(call.path("function").path("name").stringValue("")
                        + call.path("function").path("arguments").stringValue(""));
            }
        }
        JsonNode usage = answer.path("usage");
        tokensIn(usage).ifPresent(tokens -> meter.report(tokens, key.scrub(usage.toString())));
    }

    /** Empty for a report that cannot be true: the call is then estimated, not free. */
    private static Optional<TokenUsage> tokensIn(JsonNode usage) {
        long input = count(usage.path("prompt_tokens"));
        long output = count(usage.path("completion_tokens"));
        if (input < 0 || output < 0 || input + output == 0) {
            return Optional.empty();
        }
        JsonNode prompt = usage.path("prompt_tokens_details");
        return Optional.of(new TokenUsage(
                input,
                // xAI and Gemini leave reasoning out of completion_tokens, but not out of the total.
                Math.max(output, count(usage.path("total_tokens")) - input),
                count(prompt.path("cached_tokens")),
                count(prompt.path("cache_write_tokens")),
                0,
                count(usage.path("completion_tokens_details").path("reasoning_tokens"))));
    }

    /** Negative if there is no plausible count. */
    private static long count(JsonNode number) {
        long count = number.isNumber() ? number.asLong(-1) : -1;
        return count > TokenUsage.MAX_TOKENS ? -1 : count;
    }

    private static @Nullable String text(JsonNode value) {
        return value.isString() || value.isNumber() ? value.asString() : null;
    }
}
