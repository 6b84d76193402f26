package dev.bursar.edge.openai;

import dev.bursar.edge.protocol.Link;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Writes an answer as a legacy completion, which has a place for text alone. */
final class CompletionWriter extends ChatWriter {
    CompletionWriter(Link link, String model, boolean wantsUsage) {
        super(link, model, wantsUsage);
    }

    @Override
    protected ObjectNode envelope(boolean chunk, ObjectNode message, @Nullable String finish) {
        ObjectNode envelope = super.envelope(chunk, message, finish).put("object", "text_completion");
        ((ObjectNode) envelope.path("choices").path(0))
                .remove(List.of("delta", "message"))
                .put("text", message.path("content").stringValue(""));
        return envelope;
    }
}
