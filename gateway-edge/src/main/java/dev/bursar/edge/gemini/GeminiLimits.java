package dev.bursar.edge.gemini;

import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.routing.Route;
import java.util.List;
import tools.jackson.databind.node.ObjectNode;

/** Puts Bursar's output limit into a {@code generationConfig}. Thoughts count against it, so they must leave room for the text. */
final class GeminiLimits {
    private static final int LEAST_PRO_BUDGET = 128;
    private static final int LEAST_LITE_BUDGET = 512;

    private GeminiLimits() {}

    static ObjectNode limited(ObjectNode config, int limit, Link link) {
        ObjectNode limited = config.deepCopy().without("max_output_tokens").put("maxOutputTokens", limit);
        for (String settings : List.of("thinkingConfig", "thinking_config")) {
            for (String budget : List.of("thinkingBudget", "thinking_budget")) {
                if (limited.path(settings) instanceof ObjectNode thinking
                        && thinking.path(budget).asLong(0) >= limit) {
                    int lowered = accepted(limit / 4 * 3, link.route());
                    thinking.put(budget, lowered);
                    link.note("set the thinking budget to " + lowered);
                    if (lowered == 0) {
                        thinking.remove(List.of("includeThoughts", "include_thoughts"));
                    }
                }
            }
        }
        return limited;
    }

    /** A Pro model cannot stop thinking, and Flash-Lite takes no small budget but zero. */
    private static int accepted(int budget, Route route) {
        if (route.upstreamModel().contains("pro")) {
            return Math.max(LEAST_PRO_BUDGET, budget);
        }
        return route.upstreamModel().contains("lite") && budget < LEAST_LITE_BUDGET ? 0 : budget;
    }
}
