package dev.bursar.control.console.report;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.form.Bodies;
import dev.bursar.control.console.form.Draft;
import dev.bursar.control.console.form.Field;
import dev.bursar.control.console.form.Filters;
import dev.bursar.control.console.form.Options;
import dev.bursar.control.console.form.Plain;
import dev.bursar.control.console.form.Rows;
import dev.bursar.control.console.page.Answer;
import dev.bursar.control.console.page.Visitor;
import dev.bursar.control.console.view.Block;
import dev.bursar.control.console.view.Control;
import dev.bursar.control.console.view.Link;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.usage.UsageDimension;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The filters that all reports share. */
final class Selections {
    static final Field GROUP_BY = Field.rows(
            "group_by",
            Rows.Shape.VALUES,
            Field.oneOf(
                    "dimension",
                    visitor -> Stream.of(UsageDimension.values())
                            .map(dimension -> new Control.Option(
                                    dimension.wireName(), visitor.texts().label(dimension.wireName())))
                            .toList()));
    static final Field METADATA_GROUP = Field.text("group_by_metadata").more();
    static final List<Field> DIMENSIONS = List.of(
            Field.text("model").more(),
            Field.oneOf("api_key_id", Options.listed("/v1/api-keys")).more(),
            Field.oneOf("workspace_id", Options.listed("/v1/workspaces")).more(),
            Field.oneOf("member_id", Options.listed("/v1/members")).more(),
            Field.oneOf("credential_id", Options.listed("/v1/credentials")).more(),
            Field.oneOf("status", Options.words(CallStatus.values())).more(),
            Field.text("provider").more(),
            Field.text("feature").more(),
            Field.text("prompt").more(),
            Field.oneOf("estimated", Options.YES_OR_NO).more(),
            Field.pairs("metadata").more());

    private Selections() {}

    /** @param days how far back it begins, today included; 0 for no bound */
    static List<Field> span(Visitor visitor, int days) {
        Field from = Field.of("from", Plain.DATE);
        return List.of(
                days == 0
                        ? from
                        : from.initially(LocalDate.ofInstant(visitor.now(), ZoneOffset.UTC)
                                .minusDays(days - 1)
                                .toString()),
                Field.of("to", Plain.DATE));
    }

    static List<String> groupsOf(Draft draft) {
        return Stream.concat(
                        draft.textsOf(GROUP_BY).stream().flatMap(names -> Stream.of(names.split(","))),
                        draft.textsOf(METADATA_GROUP).stream().map(key -> Matching.METADATA + key))
                .distinct()
                .toList();
    }

    static Url grouped(Draft draft, Url route) {
        return Bodies.query(draft, route)
                .with(METADATA_GROUP.path(), null)
                .with(GROUP_BY.path(), String.join(",", groupsOf(draft)));
    }

    static List<Link> csvLink(Visitor visitor) {
        return List.of(Link.to(
                visitor.browser().url().with("cursor", null).with("format", "csv"), visitor.text("action.csv")));
    }

    /** Sends the CSV, if that is what the address asks for, and else the page. */
    static Answer csvOr(
            Visitor visitor,
            String name,
            List<Field> fields,
            Function<Draft, Url> query,
            Function<Draft, List<Block>> page) {
        if (visitor.browser().parameter("format").isEmpty()) {
            return Answer.show(Filters.screen(visitor, name, fields, page).withActions(csvLink(visitor)));
        }
        visitor.api()
                .download(query.apply(Draft.queried(fields, visitor.browser())).with("format", "csv"), name + ".csv");
        return Answer.WRITTEN;
    }
}
