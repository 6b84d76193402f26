package dev.bursar.edge.embeddings;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.JsonPromptSize;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.translation.Leftovers;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/** A request to Gemini's embedContent or batchEmbedContents. */
public final class GeminiEmbeddings implements ClientRequest {
    private static final JsonPromptSize.Attachments ATTACHMENTS = JsonPromptSize.Attachments.at(
            "(/requests/\\d+)?/content/parts/\\d+", "inlineData", "inline_data", "fileData", "file_data");

    private final Field root;
    private final boolean batch;
    private final List<Field> requests;
    private final Summary summary;

    @SuppressWarnings("ArrayRecordComponent") // It is only ever serialised.
    private record Values(double[] values) {}

    private record One(Values embedding) {}

    private record Many(List<Values> embeddings) {}

    public GeminiEmbeddings(byte[] bytes, String model, boolean batch) {
        RawObject body = RawObject.parse(bytes);
        this.root = Field.of("", body.tree());
        this.batch = batch;
        this.requests = batch ? root.get("requests").items() : List.of(root);
        root.get("requests").require(!requests.isEmpty(), "is required");
        requests.forEach(
                request -> request.get("content").require(request.get("content").isPresent(), "is required"));
        summary = new Summary("embed_content", model, false, Demand.ofEmbedding(new JsonPromptSize(body, ATTACHMENTS)));
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        if (link.route().provider().api() == Provider.Api.GEMINI) {
            // Each request of a batch names its model, and none may name another than the one that was checked.
            requests.forEach(request -> requireNonNull(request.object())
                    .put("model", "models/" + link.route().upstreamModel()));
            byte[] body = Trees.bytesOf(requireNonNull(root.object()).remove(NEVER_FORWARDED));
            return new EmbeddingDialogue(
                    new Outbound(batch ? ":batchEmbedContents" : ":embedContent", body),
                    link,
                    (answer, outline) -> answer);
        }
        Field dimensions = requests.get(0).either("outputDimensionality");
        Field task = requests.get(0).either("taskType");
        for (Field request : requests) {
            Leftovers.check(request, Set.of("content", "output_dimensionality", "task_type", "title"), Set.of(), link);
            if (!request.either("outputDimensionality").node().equals(dimensions.node())
                    || !request.either("taskType").node().equals(task.node())) {
                throw link.cannotServe("A batch whose requests differ in outputDimensionality or taskType");
            }
        }
        return new EmbeddingJob(
                        requests.stream().map(GeminiEmbeddings::textOf).toList(),
                        dimensions.positive(),
                        task.optionalText())
                .translated(
                        link,
                        vectors -> batch
                                ? new Many(vectors.stream().map(Values::new).toList())
                                : new One(new Values(vectors.get(0))));
    }

    private static String textOf(Field request) {
        StringJoiner text = new StringJoiner("\n");
        Optional.ofNullable(request.get("title").optionalText()).ifPresent(text::add);
        for (Field part : request.get("content").get("parts").oneOrMany()) {
            if (!part.get("text").isPresent()) {
                throw part.untranslatable();
            }
            text.add(part.get("text").text());
        }
        return text.toString();
    }
}
