package dev.bursar.control.console.manage;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.form.Field;
import dev.bursar.control.console.form.Options;
import dev.bursar.control.console.page.Polling;
import dev.bursar.control.console.page.Visitor;
import dev.bursar.control.console.resource.Operation;
import dev.bursar.control.console.resource.Resource;
import dev.bursar.control.console.view.Block;
import dev.bursar.control.console.view.Block.Empty;
import dev.bursar.control.console.view.Block.Section;
import dev.bursar.control.console.view.Block.Table;
import dev.bursar.control.console.view.Cell;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.usage.Projections;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The installation's own state. */
final class SystemResources {
    private SystemResources() {}

    static Resource health() {
        return Resource.single("operator/health", "/v1/health/deep")
                .showing((visitor, view) -> Stream.concat(
                                Stream.of(partsOf(visitor, view)), ambiguousTokens(visitor, view))
                        .toList());
    }

    private static Block partsOf(Visitor visitor, JsonNode health) {
        return new Table(
                Stream.of("part", "status", "detail")
                        .map(visitor.texts()::label)
                        .toList(),
                health.propertyStream()
                        .filter(part -> part.getValue().isObject())
                        .map(part -> List.of(
                                Cell.text(visitor.texts().word(part.getKey())),
                                visitor.cells().of("status", part.getValue().path("status")),
                                Cell.text(part.getValue().path("detail").asString())))
                        .toList(),
                List.of());
    }

    /** These refusals belong to no tenant, so no tenant's page has them. */
    private static Stream<Block> ambiguousTokens(Visitor visitor, JsonNode health) {
        // The page is needed most when the database cannot be asked.
        if (health.path("status").asString().equals("down")) {
            return Stream.empty();
        }
        List<JsonNode> incidents = visitor.api()
                .rows(Url.of("/v1/operator/incidents")
                        .with("code", ErrorCode.AMBIGUOUS_TOKEN.wireName())
                        .with("limit", 20));
        return incidents.isEmpty()
                ? Stream.empty()
                : Stream.of(Section.of(
                        visitor.text("section.ambiguous_tokens"),
                        visitor.cells().table(List.of("at", "detail", "count"), incidents, List.of())));
    }

    static Resource projections() {
        String route = "/v1/operator/projections";
        Field names = Field.someOf(
                        "names",
                        Options.names(Stream.of(Projections.Name.values())
                                .map(WireName::wireName)
                                .toList()))
                .required();
        return Resource.single("operator/projections", route)
                .with(Operation.post(route, "rebuild", Operation.Style.ASK, names))
                .showing((visitor, view) -> {
                    List<JsonNode> rows = view.path("data")
                            .valueStream()
                            .<JsonNode>map(state -> state.path("rebuild") instanceof ObjectNode rebuild
                                    ? rebuild.deepCopy().setAll((ObjectNode) state)
                                    : state)
                            .toList();
                    return List.of(Polling.during(
                            rows.stream().anyMatch(row -> row.path("rebuilding").asBoolean()),
                            visitor,
                            visitor.cells()
                                    .table(
                                            List.of(
                                                    "name",
                                                    "lag_events",
                                                    "stopped_by",
                                                    "skipped_events",
                                                    "first_skipped",
                                                    "rebuilding",
                                                    "events_done",
                                                    "events_total",
                                                    "finished_at",
                                                    "rows_added",
                                                    "rows_removed",
                                                    "error"),
                                            rows,
                                            List.of())));
                });
    }

    static Resource masterKey() {
        String route = "/v1/operator/master-key";
        return Resource.single("operator/master-key", route)
                .with(Operation.post(route, "rotate", Operation.Style.ASK).onlyIf("rotating", "false"))
                .showing((visitor, view) -> List.of(Polling.during(
                        view.path("rotating").asBoolean(),
                        visitor,
                        visitor.cells().allOf(view))));
    }

    static Resource killSwitch() {
        String route = "/v1/operator/kill-switch";
        return Resource.single("operator/kill-switch", "/v1/operator/defaults")
                .with(
                        Operation.of("stop", Operation.Style.DANGER, "PUT", route, List.of())
                                .giving("on", true)
                                .confirmedBy(view -> "DISABLE")
                                .onlyIf("kill_switch", "false"),
                        Operation.of("resume", Operation.Style.ASK, "PUT", route, List.of())
                                .giving("on", false)
                                .onlyIf("kill_switch", "true"))
                .showing((visitor, view) -> List.of(new Empty(
                        visitor.text(view.path("kill_switch").asBoolean() ? "kill_switch.on" : "kill_switch.off"),
                        List.of())));
    }
}
