package dev.bursar.edge.embeddings;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.JsonPromptSize;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Protocol;
import dev.bursar.edge.translation.Leftovers;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.json.Json;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** A request to OpenAI's embeddings endpoint. */
public final class OpenAiEmbeddings implements ClientRequest {
    private final RawObject body;
    private final Summary summary;
    private final boolean base64;

    private record Answer(String object, List<Item> data, String model, Usage usage) {}

    /** @param embedding numbers, or base64 */
    private record Item(String object, int index, Object embedding) {}

    private record Usage(long promptTokens, long totalTokens) {}

    public OpenAiEmbeddings(byte[] bytes) {
        body = RawObject.parse(bytes);
        String model = body.setting("model").modelName();
        Field.absent("input").require(body.has("input"), "is required");
        base64 = body.setting("encoding_format").textOr("float").equals("base64");
        summary = new Summary(
                "embeddings",
                model,
                false,
                Demand.ofEmbedding(new JsonPromptSize(body, JsonPromptSize.Attachments.NONE)));
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        if (link.route().protocol() == Protocol.CHAT) {
            Outbound outbound = new Outbound(
                    "/embeddings",
                    body.patched(Trees.object().put("model", link.route().upstreamModel()), NEVER_FORWARDED));
            return new EmbeddingDialogue(outbound, link, (answer, outline) -> {
                // Some compatible servers ignore the wish for base64, and an SDK would then misread the numbers.
                List<double[]> numbers = base64 ? Vectors.in(answer, outline) : List.of();
                return numbers.isEmpty() ? answer : Trees.bytesOf(Json.API, answer(numbers, link));
            });
        }
        Field root = Field.of("", body.tree());
        Leftovers.check(root, Set.of("input", "dimensions", "encoding_format"), Set.of(), link);
        List<Field> inputs = root.get("input").oneOrMany();
        // Token numbers belong to OpenAI's tokenizer.
        if (!inputs.stream().allMatch(input -> input.node().isString())) {
            throw root.get("input").untranslatable();
        }
        root.get("input").require(!inputs.isEmpty(), "must not be empty");
        return new EmbeddingJob(
                        inputs.stream().map(Field::text).toList(),
                        root.get("dimensions").positive(),
                        null)
                .translated(link, vectors -> answer(vectors, link));
    }

    private Answer answer(List<double[]> vectors, Link link) {
        long tokens = link.meter().soFar().input();
        List<Item> items = IntStream.range(0, vectors.size())
                .mapToObj(index -> new Item(
                        "embedding", index, base64 ? Vectors.toBase64(vectors.get(index)) : vectors.get(index)))
                .toList();
        return new Answer("list", items, summary.model(), new Usage(tokens, tokens));
    }
}
