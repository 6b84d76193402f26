package dev.bursar.edge.openai;

import dev.bursar.edge.catalogue.ProviderFees.ToolList;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.Unpriced;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** What a chat request that passes through selects for a fee, at OpenAI and at the providers that extend its protocol. */
final class ChatOptions {
    /** Searches and tools of xAI, Alibaba, Groq and Azure, which are turned on outside {@code tools}. */
    private static final List<String> PAID_FIELDS =
            List.of("search_parameters", "enable_search", "compound_custom", "data_sources");

    /** A provider that is itself a gateway takes other models from these. */
    private static final List<String> ROUTING_FIELDS =
            List.of("fallbacks", "context_window_fallbacks", "content_policy_fallbacks", "preset");

    private ChatOptions() {}

    static void read(RawObject body, Route route, PaidOptions options) {
        options.serviceTier(body.setting("service_tier").textOr(""));
        options.speed(route, body.setting("speed").node().stringValue(""));
        for (Field tool : body.member("tools").oneOrMany()) {
            options.tool(ToolList.CHAT, tool.node().path("type").stringValue("function"));
        }
        for (Field plugin : body.setting("plugins").oneOrMany()) {
            if (plugin.node().path("enabled").booleanValue(true)) {
                options.tool(ToolList.PLUGINS, plugin.node().path("id").stringValue("unnamed"));
            }
        }
        if (route.provider().isCalled("openrouter") && route.upstreamModel().contains(":online")) {
            options.tool(ToolList.PLUGINS, "web");
        }
        if (body.has("web_search_options")) {
            options.webSearches(1);
        }
        PAID_FIELDS.stream()
                .filter(field -> isOn(body, field))
                .forEach(field -> options.add(Unpriced.feature(field, "the field " + field)));
        ROUTING_FIELDS.stream().filter(field -> isOn(body, field)).forEach(options::unnamedModels);
    }

    private static boolean isOn(RawObject body, String field) {
        JsonNode value = body.setting(field).node();
        return body.has(field)
                && value.booleanValue(true)
                && !(value.isArray() && value.isEmpty())
                && !value.path("mode").stringValue("").equals("off");
    }
}
