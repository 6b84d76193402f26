package dev.bursar.edge.media;

import dev.bursar.edge.openai.OpenAiProtocol;
import dev.bursar.edge.openai.OpenAiUsage;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.protocol.StreamFormat;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Meters an answer of a media endpoint, whole or as events of which one type is the last. */
final class MediaReader implements AnswerReader {
    private final Link link;
    private final Consumer<JsonNode> measure;
    private final int results;
    private int finished;

    /**
     * @param results how many final events a stream has
     * @param measure counts what a whole answer or a final event has besides tokens
     */
    MediaReader(Link link, int results, Consumer<JsonNode> measure) {
        this.link = link;
        this.results = results;
        this.measure = measure;
    }

    /** These streams end with their last event, and no [DONE]. */
    @SuppressWarnings("UnnecessaryMethodReference") // The protocol itself would add its trailer.
    static StreamFormat format() {
        return OpenAiProtocol.INSTANCE::failure;
    }

    @Override
    public Progress progress() {
        return finished >= results ? Progress.COMPLETE : Progress.ANSWERING;
    }

    @Override
    public void readWhole(JsonNode body) {
        failIfError(body);
        link.meter().begin();
        measure.accept(body);
        OpenAiUsage.meter(body, link);
    }

    @Override
    public void readEvent(@Nullable String name, JsonNode event) {
        failIfError(event);
        link.meter().begin();
        link.meter().addOutput(event.path("delta").stringValue(""));
        String type = event.path("type").stringValue("");
        if (type.endsWith(".completed") || type.endsWith(".done")) {
            finished++;
            readWhole(event);
        } else if (type.endsWith(".partial_image")) {
            // The image is being made, and is paid for even if the client leaves with this draft.
            measure.accept(event);
        }
    }

    @Override
    public void readDone() {
        finished = finished > 0 ? results : 0;
    }

    private void failIfError(JsonNode body) {
        if (body.hasNonNull("error")) {
            OpenAiUsage.meter(body, link);
        }
        ProviderError.throwIfAny(body, link.key());
    }
}
