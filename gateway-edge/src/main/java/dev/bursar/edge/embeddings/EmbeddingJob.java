package dev.bursar.edge.embeddings;

import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.json.Json;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Texts to embed, in no protocol's shape. */
record EmbeddingJob(
        List<String> texts,
        @Nullable Integer dimensions,
        @Nullable String taskType) {
    Outbound outboundFor(Link link) {
        String model = link.route().upstreamModel();
        ObjectNode body = Trees.object();
        return switch (link.route().provider().api()) {
            case OPENAI, AZURE -> {
                if (taskType != null) {
                    link.note("dropped taskType");
                }
                Trees.putIfAny(Trees.putIfAny(body.put("model", model), "input", texts), "dimensions", dimensions);
                yield new Outbound("/embeddings", Trees.bytesOf(body));
            }
            case GEMINI -> {
                for (String text : texts) {
                    ObjectNode request =
                            body.withArrayProperty("requests").addObject().put("model", "models/" + model);
                    request.putObject("content").putArray("parts").addObject().put("text", text);
                    Trees.putIfAny(Trees.putIfAny(request, "outputDimensionality", dimensions), "taskType", taskType);
                }
                yield new Outbound(":batchEmbedContents", Trees.bytesOf(body));
            }
            case VERTEX -> {
                texts.forEach(text -> Trees.putIfAny(
                        body.withArrayProperty("instances").addObject().put("content", text), "task_type", taskType));
                Trees.putIfAny(body.putObject("parameters"), "outputDimensionality", dimensions);
                yield new Outbound(":predict", Trees.bytesOf(body));
            }
            case ANTHROPIC, BEDROCK -> throw link.cannotServe("A request for embeddings");
        };
    }

    /** @param writer makes the client's body from the vectors, which are in the order of the texts */
    Dialogue translated(Link link, Function<List<double[]>, Object> writer) {
        return new EmbeddingDialogue(outboundFor(link), link, (body, outline) -> {
            List<double[]> vectors = Vectors.in(body, outline);
            if (vectors.size() != texts.size()) {
                throw AnswerReader.notAnAnswer();
            }
            return Trees.bytesOf(Json.API, writer.apply(vectors));
        });
    }
}
