package dev.bursar.edge.anthropic;

import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.CacheMark;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.Trees;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Anthropic's {@code cache_control}, which chat clients borrow. */
public final class CacheMarks {
    private static final int MAX_MARKS = 4;

    private CacheMarks() {}

    public static @Nullable CacheMark on(Field holder) {
        Field control = holder.get("cache_control");
        if (!control.isPresent()) {
            return null;
        }
        return control.get("ttl").textOr("").equals("1h") ? CacheMark.ONE_HOUR : CacheMark.FIVE_MINUTES;
    }

    /** A mark on a whole message or request belongs to its last part. */
    public static void moveToLast(Field holder, List<Part> parts) {
        CacheMark mark = on(holder);
        if (mark != null && !parts.isEmpty()) {
            parts.add(parts.remove(parts.size() - 1).withCache(mark));
        }
    }

    /** A mark inside a result's content is refused, so it moves to the result. */
    public static ToolResult result(String callId, List<Part> content, boolean isError, Field holder) {
        CacheMark inner = content.stream()
                .map(Part::cache)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        return new ToolResult(
                callId,
                content.stream().map(part -> part.withCache(null)).toList(),
                isError,
                on(holder) == null ? inner : on(holder));
    }

    /** Hands out a prompt's marks in order, within the rules: the last four only, and no hour after five minutes. */
    public static final class Allowance {
        private final Link link;
        private long surplus;
        private boolean shortOneGiven;

        public Allowance(Prompt prompt, Link link) {
            this.link = link;
            this.surplus = prompt.cacheMarkCount() - MAX_MARKS;
        }

        /** Ask for tools first, then the system prompt, then the messages. */
        public Optional<ObjectNode> next(@Nullable CacheMark wanted, String type) {
            if (wanted == null) {
                return Optional.empty();
            }
            if (surplus-- > 0) {
                link.note("dropped all but the last " + MAX_MARKS + " cache markers");
                return Optional.empty();
            }
            if (wanted == CacheMark.ONE_HOUR && shortOneGiven) {
                link.note("shortened a one-hour cache marker that came after a five-minute one");
            }
            shortOneGiven |= wanted == CacheMark.FIVE_MINUTES;
            return Optional.of(
                    shortOneGiven ? Trees.typed(type) : Trees.typed(type).put("ttl", "1h"));
        }
    }
}
