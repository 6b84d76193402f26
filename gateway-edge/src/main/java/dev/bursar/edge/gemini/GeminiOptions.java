package dev.bursar.edge.gemini;

import dev.bursar.edge.catalogue.ProviderFees.ToolList;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What a generateContent request that passes through selects for a fee. */
final class GeminiOptions {
    private static final Set<String> SEARCHES = Set.of("google_search", "google_search_retrieval");

    private GeminiOptions() {}

    static void read(RawObject body, PaidOptions options) {
        options.serviceTier(serviceTier(body));
        List<String> tools = body.member("tools").oneOrMany().stream()
                .flatMap(tool -> tool.names().stream())
                .map(Field::snakeCase)
                .toList();
        tools.stream().filter(name -> !SEARCHES.contains(name)).forEach(name -> options.tool(ToolList.GEMINI, name));
        if (tools.stream().anyMatch(SEARCHES::contains)) {
            options.webSearches(Demand.USUAL_WEB_SEARCHES);
        }
    }

    static String serviceTier(RawObject body) {
        Field tier = body.setting(body.has("service_tier") ? "service_tier" : "serviceTier");
        tier.require(!body.has("service_tier") || !body.has("serviceTier"), "is also given as serviceTier");
        return tier.textOr("").toLowerCase(Locale.ROOT).replace("service_tier_", "");
    }
}
