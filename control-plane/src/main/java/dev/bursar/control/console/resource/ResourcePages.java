package dev.bursar.control.console.resource;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.form.Bodies;
import dev.bursar.control.console.form.Filters;
import dev.bursar.control.console.page.Answer;
import dev.bursar.control.console.page.Listing;
import dev.bursar.control.console.page.Names;
import dev.bursar.control.console.page.Pages;
import dev.bursar.control.console.page.Visitor;
import dev.bursar.control.console.view.Block;
import dev.bursar.control.console.view.Block.Empty;
import dev.bursar.control.console.view.Block.Facts;
import dev.bursar.control.console.view.Block.Notice;
import dev.bursar.control.console.view.Link;
import dev.bursar.control.console.view.Screen;
import dev.bursar.control.console.view.Tone;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A resource's list, and the page of each thing in it. */
public record ResourcePages(List<Resource> resources) implements Pages {
    @Override
    public void addTo(Registry routes) {
        for (Resource resource : resources) {
            add(routes, resource.page().path(), visitor -> new Subject(visitor, resource, null));
            if (!resource.single()) {
                add(
                        routes,
                        resource.page().path() + "/{id}",
                        visitor ->
                                new Subject(visitor, resource, visitor.browser().pathVariable("id")));
            }
        }
    }

    private static void add(Registry routes, String path, Function<Visitor, Subject> subjectOf) {
        routes.get(path, visitor -> {
            Subject subject = subjectOf.apply(visitor);
            if (visitor.browser().parameter("do").isPresent()) {
                return Answer.show(OperationPage.of(subject).blank());
            }
            return Answer.show(subject.isList() ? list(subject) : item(subject));
        });
        routes.post(path, visitor -> OperationPage.of(subjectOf.apply(visitor)).submit());
    }

    private static Screen list(Subject subject) {
        Visitor visitor = subject.visitor();
        Resource resource = subject.resource();
        List<Link> actions = subject.actions(subject.view());
        return Filters.screen(visitor, resource.name(), resource.filters(), draft -> {
                    Url selected = Bodies.query(draft, resource.route());
                    Listing listing = Listing.of(visitor, selected);
                    boolean filtered = draft.fields().stream().anyMatch(draft::isChanged);
                    return withOutcome(
                            visitor,
                            List.of(
                                    listing.rows().isEmpty()
                                            ? new Empty(
                                                    visitor.text(
                                                            filtered ? "empty.filtered" : "empty." + resource.name()),
                                                    filtered ? List.of() : actions)
                                            : visitor.cells()
                                                    .linkedTable(
                                                            resource.columns(),
                                                            named(listing.rows()),
                                                            row -> resource.page()
                                                                    .slash(row.path("id")
                                                                            .asString()),
                                                            listing.paging())));
                })
                .withActions(actions);
    }

    private static Screen item(Subject subject) {
        Visitor visitor = subject.visitor();
        Resource resource = subject.resource();
        JsonNode view = subject.view();
        List<Block> blocks = new ArrayList<>(resource.panels().of(visitor, view));
        view.path("warning").stringValueOpt().ifPresent(warning -> blocks.add(0, Outcomes.warning(visitor, warning)));
        if (resource.single()) {
            Facts facts = visitor.cells().facts(view, resource.columns());
            if (!resource.columns().isEmpty()) {
                blocks.add(view.isEmpty() ? new Empty(visitor.text("empty." + resource.name()), List.of()) : facts);
            }
            return visitor.screen(resource.name(), withOutcome(visitor, blocks)).withActions(subject.actions(view));
        }
        blocks.add(visitor.cells().allOf(view, "warning"));

        return Screen.of(Names.of(view), null, withOutcome(visitor, blocks))
                .under(subject.listLink())
                .withActions(subject.actions(view));
    }

    /** Every row needs a name to be linked by, also if it has none or that was erased. */
    private static List<JsonNode> named(List<JsonNode> rows) {
        return rows.stream()
                .<JsonNode>map(row -> ((ObjectNode) row).put("name", Names.of(row)))
                .toList();
    }

    private static List<Block> withOutcome(Visitor visitor, List<Block> blocks) {
        Optional<Block> done = visitor.browser()
                .parameter("done")
                .flatMap(outcome -> visitor.texts().firstOf("done." + outcome))
                .map(text -> Notice.of(Tone.GOOD, text));
        return Stream.concat(done.stream(), blocks.stream()).toList();
    }
}
