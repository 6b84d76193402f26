package dev.bursar.edge.translation;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.wire.Field;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Decides about the fields of a request that its decoder has no place for. */
public final class Leftovers {
    private static final Set<String> NEVER_NOTED = Set.of("model", "stream");

    private Leftovers() {}

    /**
     * A field that would change the answer is refused. Any other is a hint for the client's own provider: it is dropped
     * and noted, because clients add such fields all the time.
     */
    public static void check(Field object, Set<String> carried, Set<String> essential, Link link) {
        for (String name : object.names()) {
            Field field = object.get(name);
            String known = Field.snakeCase(name);
            if (NEVER_NOTED.contains(known) || carried.contains(known) || isInert(field.node())) {
                continue;
            }
            if (essential.contains(known)) {
                throw field.untranslatable();
            }
            link.note("dropped " + field.path().replaceAll("\\[\\d+]", "[]"));
        }
    }

    private static boolean isInert(JsonNode value) {
        return (value.isBoolean() && !value.booleanValue())
                || (value.isArray() && (value.isEmpty() || value.toString().equalsIgnoreCase("[\"text\"]")));
    }

    /** No other protocol is asked for several answers at once. */
    public static void requireOneAnswer(Field count) {
        if (requireNonNullElse(count.positive(), 1) > 1) {
            throw count.untranslatable();
        }
    }
}
