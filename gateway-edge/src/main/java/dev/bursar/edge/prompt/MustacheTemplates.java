package dev.bursar.edge.prompt;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.MustacheException;
import com.samskivert.mustache.Template;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.prompt.PromptContent;
import dev.bursar.kernel.prompt.PromptTemplates;
import java.io.Writer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Mustache over JSON and nothing else. A value is put in as it is: it is neither escaped nor read as a template. */
public final class MustacheTemplates implements PromptTemplates {
    private static final int MOST_SECTIONS = 100;
    private static final int MOST_STEPS = 1_000_000;
    private static final int MOST_CHARACTERS = 4_000_000;

    @Override
    public Optional<String> faultOf(String template) {
        Survey survey = new Survey();
        try {
            // Counted first, because each level of sections takes some of the stack.
            if (Pattern.compile("\\{\\{\\s*[#^$<=]").matcher(template).results().count() > MOST_SECTIONS) {
                return Optional.of("has more than " + MOST_SECTIONS + " sections");
            }
            new Rendering().compile(template).visit(survey);
        } catch (MustacheException fault) {
            return Optional.of("is not valid Mustache: " + fault.getMessage());
        } catch (IndexOutOfBoundsException noName) {
            return Optional.of("is not valid Mustache: a tag has no name");
        }
        return survey.includes || template.contains("{{=")
                ? Optional.of("cannot have partials or other delimiters")
                : Optional.empty();
    }

    @Override
    public List<PromptContent.Message> render(PromptContent content, ObjectNode variables) {
        Rendering rendering = new Rendering();
        try {
            return content.messages().stream()
                    .map(message ->
                            new PromptContent.Message(message.role(), rendering.of(message.content(), variables)))
                    .toList();
        } catch (MustacheException.Context missing) {
            throw Causes.find(missing, Refusal.class)
                    .orElseGet(() -> Refusal.invalid("variables." + JsonFaults.abbreviate(missing.key), "is required"));
        }
    }

    /** One prompt's rendering, with its bounds. It gives the engine no way to reach a Java method. */
    private static final class Rendering extends Writer implements Mustache.Collector {
        private final StringBuilder text = new StringBuilder();
        private long characters;
        private int steps;

        Template compile(String template) {
            return Mustache.compiler()
                    .escapeHTML(false)
                    .emptyStringIsFalse(true)
                    .withCollector(this)
                    .compile(template);
        }

        String of(String template, ObjectNode variables) {
            text.setLength(0);
            compile(template).execute(variables, this);
            return text.toString();
        }

        @Override
        public @Nullable Iterator<?> toIterator(Object value) {
            // The engine gives an empty list for a section whose variable is missing.
            if (value instanceof Collection<?> none) {
                return none.iterator();
            }
            return value instanceof ArrayNode items
                    ? items.valueStream()
                            .map(item -> plain(item.isNull() ? Trees.NODES.stringNode("") : item))
                            .iterator()
                    : null;
        }

        @Override
        public Mustache.VariableFetcher createFetcher(Object context, String ignored) {
            return (owner, name) ->
                    owner instanceof ObjectNode object && object.hasNonNull(name) ? plain(object.get(name)) : missing();
        }

        @Override
        public <K, V> Map<K, V> createFetcherCache() {
            return new HashMap<>();
        }

        @Override
        public void write(char[] buffer, int offset, int length) {
            characters += length;
            step();
            // Two bytes each in the builder, and again in the message.
            Memory.CURRENT.take(4L * length);
            text.append(buffer, offset, length);
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}

        private Object plain(JsonNode value) {
            step();
            return value.isBoolean() ? (Object) value.booleanValue() : value.isContainer() ? value : value.asString();
        }

        private Object missing() {
            step();
            return Template.NO_FETCHER_FOUND;
        }

        private void step() {
            if (++steps > MOST_STEPS || characters > MOST_CHARACTERS) {
                throw Refusal.invalid(
                        "variables", "make the prompt longer than 4 million characters, or take too many steps");
            }
        }
    }

    private static final class Survey implements Mustache.Visitor {
        private boolean includes;

        @Override
        public void visitText(String text) {}

        @Override
        public void visitVariable(String name) {}

        @Override
        public boolean visitInclude(String name) {
            includes = true;
            return false;
        }

        @Override
        public boolean visitParent(String name) {
            return visitInclude(name);
        }

        @Override
        public boolean visitBlock(String name) {
            return visitInclude(name);
        }

        @Override
        public boolean visitSection(String name) {
            return true;
        }

        @Override
        public boolean visitInvertedSection(String name) {
            return true;
        }
    }
}
