package dev.bursar.edge.responses;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.ProviderFees.ToolList;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.PromptTraits;
import dev.bursar.edge.metering.Unpriced;
import dev.bursar.edge.wire.RawObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** What a Responses request that passes through selects for a fee. */
final class ResponsesOptions {
    private static final Set<String> TOOL_ITEMS = Set.of("additional_tools", "tool_search_output");

    private ResponsesOptions() {}

    static void read(RawObject body, PromptTraits traits, PaidOptions options) {
        options.serviceTier(body.setting("service_tier").textOr(""));
        if (body.has("prompt")) {
            options.add(Unpriced.feature("prompt", "the tools that a stored prompt may have"));
        }
        List<JsonNode> tools = new ArrayList<>();
        collect(body.member("tools").node(), tools);
        if (traits.lateTools()) {
            body.member("input")
                    .node()
                    .valueStream()
                    .filter(item -> TOOL_ITEMS.contains(item.path("type").stringValue("")))
                    .forEach(item -> collect(item.path("tools"), tools));
        }
        boolean searches = false;
        for (JsonNode tool : tools) {
            String name = PaidOptions.toolName(tool.path("type").stringValue("function"));
            if (name.equals("web_search") || name.equals("web_search_preview")) {
                searches = true;
            } else if (!runsAtClient(name, tool)) {
                options.tool(ToolList.RESPONSES, name);
            }
        }
        if (searches) {
            options.webSearches(
                    requireNonNullElse(body.setting("max_tool_calls").positive(), Demand.USUAL_WEB_SEARCHES));
        }
    }

    /** A namespace has tools of its own. */
    private static void collect(JsonNode declared, List<JsonNode> tools) {
        for (JsonNode tool : declared) {
            tools.add(tool);
            collect(tool.path("tools"), tools);
        }
    }

    private static boolean runsAtClient(String name, JsonNode tool) {
        return name.equals("shell")
                ? tool.at("/environment/type").stringValue("local").equals("local")
                : name.equals("video_read")
                        && tool.path("execution").stringValue("").equals("client");
    }
}
