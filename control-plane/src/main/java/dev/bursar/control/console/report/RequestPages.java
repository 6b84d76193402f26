package dev.bursar.control.console.report;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.form.Bodies;
import dev.bursar.control.console.form.Field;
import dev.bursar.control.console.page.Answer;
import dev.bursar.control.console.page.Cells;
import dev.bursar.control.console.page.Listing;
import dev.bursar.control.console.page.Pages;
import dev.bursar.control.console.page.Visitor;
import dev.bursar.control.console.view.Block;
import dev.bursar.control.console.view.Block.Empty;
import dev.bursar.control.console.view.Block.Notice;
import dev.bursar.control.console.view.Block.Section;
import dev.bursar.control.console.view.Block.Table;
import dev.bursar.control.console.view.Link;
import dev.bursar.control.console.view.Screen;
import dev.bursar.control.console.view.Tone;
import java.util.ArrayList;
import java.util.List;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Each call, and why it went where it did. */
@Component
public final class RequestPages implements Pages {
    public static final Url PAGE = Url.of("/console/requests");
    public static final Url RECORDS = Url.of("/v1/usage/records");

    private static final List<String> COLUMNS = List.of(
            "at", "model", "api_key_id", "status", "input_tokens", "output_tokens", "latency_ms", "cost_nanos_usd");

    private static final List<String> ROUTE_FIELDS = List.of(
            "at",
            "status",
            "http_status",
            "error_code",
            "endpoint",
            "model",
            "provider",
            "upstream_model",
            "credential_id",
            "credential_version",
            "platform_key",
            "api_key_id",
            "workspace_id",
            "member_id",
            "config_id",
            "role",
            "feature",
            "prompt",
            "prompt_version",
            "metadata",
            "streamed",
            "cache_status",
            "adjustments",
            "provider_request_id");
    private static final List<String> COST_FIELDS = List.of(
            "cost_nanos_usd",
            "cache_read_tokens",
            "cache_write_tokens",
            "reasoning_tokens",
            "extras",
            "price",
            "service_tier",
            "cost_source",
            "unpriced",
            "estimated",
            "overrun",
            "original_cost_nanos_usd",
            "saved_nanos_usd",
            "raw_usage");
    private static final List<String> ATTEMPT_FIELDS = List.of(
            "provider",
            "upstream_model",
            "credential_id",
            "sent",
            "status",
            "error_code",
            "started_ms",
            "latency_ms",
            "cost_nanos_usd");

    public static Table tableOf(Visitor visitor, List<JsonNode> calls, List<Link> paging) {
        return visitor.cells()
                .linkedTable(
                        COLUMNS,
                        calls,
                        call -> PAGE.slash(call.path("request_id").asString()),
                        paging);
    }

    @Override
    public void addTo(Registry routes) {
        routes.get(PAGE.path(), RequestPages::list);
        routes.get(
                PAGE.path() + "/{id}",
                visitor -> Answer.show(explain(visitor, visitor.browser().pathVariable("id"))));
    }

    private static Answer list(Visitor visitor) {
        Field id = Field.text("request_id");
        List<Field> fields = Field.all(Field.all(Selections.span(visitor, 0), List.of(id)), Selections.DIMENSIONS);
        return Selections.csvOr(visitor, "requests", fields, draft -> Bodies.query(draft, RECORDS), draft -> {
            Listing calls = Listing.of(visitor, Bodies.query(draft, RECORDS));
            if (!calls.rows().isEmpty()) {
                return List.of(tableOf(visitor, calls.rows(), calls.paging()));
            }
            // A request that was refused has an explanation, though no record.
            return List.of(new Empty(
                    visitor.text(fields.stream().anyMatch(draft::isChanged) ? "empty.filtered" : "empty.requests"),
                    draft.textsOf(id).stream()
                            .map(given -> Link.to(PAGE.slash(given), visitor.text("action.explain")))
                            .toList()));
        });
    }

    private static Screen explain(Visitor visitor, String id) {
        Url route = Url.of("/v1/requests").slash(id);
        JsonNode explained = visitor.api().read(route);
        JsonNode call = explained.path("call");
        Cells cells = visitor.cells();
        List<Block> blocks = new ArrayList<>();
        if (explained.hasNonNull("denial")) {
            blocks.add(new Notice(
                    Tone.BAD,
                    visitor.text("request.refused"),
                    explained.at("/denial/data/detail").asString(""),
                    List.of()));
            blocks.add(cells.facts(explained.path("denial"), List.of("at", "actor", "data")));
        }
        if (call.isObject()) {
            blocks.add(cells.figures(call, "cost_nanos_usd", "input_tokens", "output_tokens", "latency_ms"));
            blocks.add(Section.of(visitor.text("section.route"), cells.facts(call, ROUTE_FIELDS)));
            blocks.add(Section.of(visitor.text("section.cost"), cells.facts(call, COST_FIELDS)));
        }
        if (call.hasNonNull("mcp")) {
            blocks.add(Section.of(visitor.text("section.tools"), cells.allOf(call.path("mcp"), "server")));
        }
        addTable(
                blocks,
                visitor,
                "limits",
                explained.path("limits"),
                List.of("limit_id", "name", "metric", "cap", "reserved", "charged", "used_before", "used_after"));
        addTable(blocks, visitor, "attempts", call.path("attempts"), ATTEMPT_FIELDS);
        addTable(
                blocks,
                visitor,
                "guardrails",
                call.path("guardrails"),
                List.of("guardrail_id", "stage", "result", "detail"));
        visitor.api()
                .find(route.slash("content"))
                .ifPresent(content -> blocks.add(Section.of(
                        visitor.text("section.content"),
                        cells.facts(content, List.of("request", "response", "truncated")))));
        return Screen.of(id, null, blocks)
                .under(Link.to(PAGE, visitor.text("page.requests")))
                .withActions(call
                        .at("/trace/trace_id")
                        .stringValueOpt()
                        .map(trace -> Link.to(TracePages.urlOf(trace), visitor.text("action.open_trace")))
                        .stream()
                        .toList());
    }

    private static void addTable(
            List<Block> blocks, Visitor visitor, String name, JsonNode rows, List<String> columns) {
        if (!rows.isEmpty()) {
            List<JsonNode> flat = rows.valueStream()
                    .map(row -> row.path("destination") instanceof ObjectNode place
                            ? place.deepCopy().setAll((ObjectNode) row)
                            : row)
                    .toList();
            blocks.add(
                    Section.of(visitor.text("section." + name), visitor.cells().table(columns, flat, List.of())));
        }
    }
}
