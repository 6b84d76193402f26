package dev.bursar.edge.protocol;

import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.TokenUsage;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A request that may only ask how long its prompt is. */
public interface TokenCounting extends ClientRequest {
    /** If not, Bursar counts by itself, and the figure is approximate. */
    boolean canBeCountedBy(Route route);

    JsonNode countAnswer(long tokens);

    static Dialogue byProvider(Draft draft, Link link) {
        return new Dialogue() {
            @Override
            public Outbound request(@Nullable Integer outputLimit) {
                return draft.with(null);
            }

            @Override
            public byte[] readAnswer(byte[] body) {
                link.report(TokenUsage.NONE, Trees.object());
                return body;
            }
        };
    }
}
