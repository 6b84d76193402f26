package dev.bursar.edge.anthropic;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.ProviderFees.ToolList;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.PromptTraits;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import java.util.ArrayList;
import java.util.List;

/** What a Messages request that passes through selects for a fee. */
final class MessagesOptions {
    private static final int US_SURCHARGE_PERCENT = 10;

    private MessagesOptions() {}

    static void read(RawObject body, PromptTraits traits, Route route, PaidOptions options) {
        options.serviceTier(body.setting("service_tier").textOr(""));
        options.speed(route, body.setting("speed").textOr(""));
        options.surcharge(surchargeFor(body.setting("inference_geo").textOr("")));
        List<Field> tools = new ArrayList<>(body.member("tools").items());
        if (traits.lateTools()) {
            body.member("messages").items().stream()
                    .flatMap(message -> message.get("content").oneOrMany().stream())
                    .filter(block -> block.node().path("type").stringValue("").equals("tool_addition"))
                    .map(block -> block.get("tool").get("definition"))
                    .forEach(tools::add);
        }
        for (Field tool : tools) {
            String name = PaidOptions.toolName(tool.get("type").textOr("custom"));
            switch (name) {
                case "web_search" ->
                    options.webSearches(requireNonNullElse(tool.get("max_uses").positive(), Demand.USUAL_WEB_SEARCHES));
                case "advisor" ->
                    options.advisor(
                            tool.get("model").isPresent()
                                    ? route.sibling(tool.get("model").modelName())
                                    : route);
                default -> options.tool(ToolList.MESSAGES, name);
            }
        }
    }

    static int surchargeFor(String inferenceGeo) {
        return inferenceGeo.equals("us") ? US_SURCHARGE_PERCENT : 0;
    }
}
