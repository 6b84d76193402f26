package dev.bursar.control.console.report;

import static java.util.Objects.requireNonNull;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.form.Draft;
import dev.bursar.control.console.form.Field;
import dev.bursar.control.console.form.Options;
import dev.bursar.control.console.page.Listing;
import dev.bursar.control.console.page.Pages;
import dev.bursar.control.console.page.Visitor;
import dev.bursar.control.console.view.Block;
import dev.bursar.control.console.view.Block.Chart;
import dev.bursar.control.console.view.Block.Empty;
import dev.bursar.control.console.view.Block.Notice;
import dev.bursar.control.console.view.Block.Section;
import dev.bursar.control.console.view.Block.Series;
import dev.bursar.control.console.view.Link;
import dev.bursar.control.console.view.Tone;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.usage.UsageQuery.Granularity;
import dev.bursar.kernel.usage.UsageTotals;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;

@Component
final class UsagePage implements Pages {
    private static final int ROWS = 1_000;
    private static final int MOST_LINES = 6;
    private static final Field GRANULARITY = Field.oneOf("granularity", Options.words(Granularity.values()));
    private static final List<String> MEASURES = List.of(
            "requests",
            "cost_nanos_usd",
            "errors",
            "input_tokens",
            "output_tokens",
            "cache_hits",
            "latency_p50_ms",
            "latency_p95_ms");

    @Override
    public void addTo(Registry routes) {
        routes.get("/console/usage", visitor -> {
            List<Field> fields = Field.all(
                    Field.all(
                            Selections.span(visitor, 30),
                            List.of(GRANULARITY, Selections.GROUP_BY.initially("model"), Selections.METADATA_GROUP)),
                    Selections.DIMENSIONS);
            Function<Draft, Url> query = draft -> Selections.grouped(draft, Url.of("/v1/usage"));
            return Selections.csvOr(
                    visitor, "usage", fields, query, draft -> results(visitor, draft, query.apply(draft)));
        });
    }

    private static List<Block> results(Visitor visitor, Draft draft, Url query) {
        Page<UsageTotals> page = visitor.api().list(Listing.pageOf(visitor, query, ROWS), UsageTotals.class);
        List<UsageTotals> rows = page.data();
        if (rows.stream()
                .allMatch(row -> row.requests() == 0
                        && row.costNanosUsd().signum() == 0
                        && row.tokens().inputTokens() == 0)) {
            return List.of(new Empty(visitor.text("empty.usage"), List.of()));
        }
        List<Link> paging = Listing.pagingOf(visitor, page.nextCursor());
        List<String> groups = Selections.groupsOf(draft);
        Optional<Granularity> size = draft.textsOf(GRANULARITY).stream()
                .map(name -> WireName.parse(List.of(Granularity.values()), name))
                .findFirst();
        List<Block> blocks = new ArrayList<>(
                size.filter(whole -> paging.isEmpty()).flatMap(whole -> chart(visitor, rows, whole)).stream()
                        .toList());
        long unpriced = rows.stream().mapToLong(UsageTotals::unpricedRequests).sum();
        if (unpriced > 0) {
            blocks.add(Notice.of(Tone.WARNING, visitor.text("usage.unpriced", unpriced)));
        }
        // Only a whole result can be put in another order than the API's.
        Stream<UsageTotals> ordered = size.isEmpty() && paging.isEmpty()
                ? rows.stream()
                        .sorted(Comparator.comparing(UsageTotals::costNanosUsd).reversed())
                : rows.stream();
        List<String> columns = Stream.of(
                        size.map(given -> "bucket").stream().toList(),
                        groups.stream()
                                .map(group -> group.equals("user_id") ? "user" : group)
                                .toList(),
                        MEASURES)
                .flatMap(List::stream)
                .toList();
        blocks.add(visitor.cells()
                .table(columns, ordered.<JsonNode>map(Json.API::valueToTree).toList(), paging));
        return blocks;
    }

    /** A line for each of the dearest groups. */
    private static Optional<Block> chart(Visitor visitor, List<UsageTotals> rows, Granularity size) {
        TimeSeries axis = TimeSeries.between(
                requireNonNull(rows.get(0).bucket()),
                requireNonNull(rows.get(rows.size() - 1).bucket()),
                size);
        List<Series> lines = rows.stream()
                .collect(Collectors.groupingBy(UsageTotals::group, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .sorted(Comparator.comparingDouble(group ->
                        -group.stream().mapToDouble(TimeSeries::dollarsOf).sum()))
                .limit(MOST_LINES)
                .map(group ->
                        axis.series(labelOf(visitor, group.get(0)), Tone.NEUTRAL, group, TimeSeries::dollarsOf, 0.0))
                .toList();
        String title = visitor.text("chart.spend");
        return axis.isDrawable()
                ? Optional.of(Section.of(title, axis.chart(title, Chart.Unit.DOLLARS, lines)))
                : Optional.empty();
    }

    private static String labelOf(Visitor visitor, UsageTotals row) {
        List<String> names = new ArrayList<>();
        row.group()
                .forEach((dimension, value) -> names.add(
                        value == null
                                ? "–"
                                : dimension.endsWith("_id") ? visitor.cells().nameOf(value) : value));
        return names.isEmpty() ? visitor.text("chart.spend") : String.join(" · ", names);
    }
}
