package dev.bursar.control.console.form;

import dev.bursar.control.console.api.Url;
import dev.bursar.control.console.page.Names;
import dev.bursar.control.console.page.Visitor;
import dev.bursar.control.console.view.Control;
import dev.bursar.kernel.json.WireName;
import java.util.List;
import java.util.stream.Stream;

/** What can be chosen. */
public interface Options {
    /** For a filter, which unlike a switch can be left open. */
    Options YES_OR_NO = visitor -> Stream.of("true", "false")
            .map(value -> new Control.Option(value, visitor.texts().word(value)))
            .toList();

    List<Control.Option> forVisitor(Visitor visitor);

    /** Fixed values, each of which has a word in the bundles. */
    static Options words(WireName... values) {
        return visitor -> Stream.of(values)
                .map(value ->
                        new Control.Option(value.wireName(), visitor.texts().word(value.wireName())))
                .toList();
    }

    /** Identifiers, which read the same in every language. */
    static Options names(List<String> names) {
        return visitor ->
                names.stream().map(name -> new Control.Option(name, name)).toList();
    }

    /** The first thousand things in one of the API's lists. */
    static Options listed(String path) {
        return visitor -> visitor.api().rows(Url.of(path).with("limit", 1_000)).stream()
                .map(view -> new Control.Option(view.path("id").asString(), Names.of(view)))
                .toList();
    }

    default Options plus(Options more) {
        return visitor -> Stream.concat(forVisitor(visitor).stream(), more.forVisitor(visitor).stream())
                .toList();
    }
}
