package dev.bursar.edge.openai;

import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.TokenUsage;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** OpenAI's usage, whose counts are named after prompt and completion on older endpoints, and input and output on newer. */
public final class OpenAiUsage {
    private OpenAiUsage() {}

    /** Meters the {@code usage} and {@code service_tier} of an answer. A report that cannot be true is ignored: the call is then estimated, not free. */
    public static void meter(JsonNode answer, Link link) {
        link.meter()
                .servedAt(PaidOptions.listedTier(
                        link.route(), answer.path("service_tier").stringValue("")));
        JsonNode usage = answer.path("usage");
        if (link.route().has(Trait.REPORTS_COST)) {
            ReportedCost.in(usage).ifPresent(link.meter()::reportCost);
        }
        boolean older = usage.has("prompt_tokens");
        long input = Link.count(usage.path(older ? "prompt_tokens" : "input_tokens"));
        JsonNode outputCount = usage.path(older ? "completion_tokens" : "output_tokens");
        // Embeddings have no output, and their total says so.
        long output = outputCount.isMissingNode() && usage.has("total_tokens") ? 0 : Link.count(outputCount);
        if (input < 0 || output < 0 || input + output == 0) {
            return;
        }
        JsonNode in = usage.path(
                older
                        ? "prompt_tokens_details"
                        : usage.has("input_token_details") ? "input_token_details" : "input_tokens_details");
        JsonNode out = usage.path(older ? "completion_tokens_details" : "output_tokens_details");
        // xAI and Gemini leave reasoning out of completion_tokens, but not out of the total.
        link.report(
                tokens(input, Math.max(output, Link.count(usage.path("total_tokens")) - input), in, out, link), usage);
    }

    private static TokenUsage tokens(long input, long output, JsonNode in, JsonNode out, Link link) {
        long written = Link.countOrZero(in.path("cache_write_tokens"));
        JsonNode lifetimes = in.path("cache_write_tokens_details");
        // Chat completions do not split their cache writes by lifetime.
        long unsplit = link.meter().expectsLongCacheWrites() ? written : 0;
        long longLived = lifetimes.isObject() ? Link.countOrZero(lifetimes.path("ttl_12h_tokens")) : unsplit;
        return new TokenUsage(
                input,
                output,
                Link.count(in.path("cached_tokens")),
                written - longLived,
                longLived,
                Link.count(out.path("reasoning_tokens")),
                Extras.ofTokens(
                        Link.count(in.path("audio_tokens")),
                        Link.count(out.path("audio_tokens")),
                        0,
                        Link.count(in.path("image_tokens")),
                        Link.count(out.path("image_tokens"))));
    }

    /** @param input and {@code output}: the words that the endpoint has for the two counts */
    public static ObjectNode write(TokenUsage usage, String input, String output) {
        ObjectNode json = Trees.object()
                .put(input + "_tokens", usage.input())
                .put(output + "_tokens", usage.output())
                .put("total_tokens", usage.input() + usage.output());
        json.putObject(input + "_tokens_details")
                .put("cached_tokens", usage.cacheRead())
                .put("cache_write_tokens", usage.cacheWrites());
        json.putObject(output + "_tokens_details").put("reasoning_tokens", usage.reasoning());
        return json;
    }
}
