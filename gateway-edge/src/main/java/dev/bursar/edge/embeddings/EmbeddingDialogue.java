package dev.bursar.edge.embeddings;

import dev.bursar.edge.gemini.GeminiReader;
import dev.bursar.edge.openai.OpenAiUsage;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.TokenUsage;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** @param answer makes the client's body from the provider's, and from its outline: the same JSON without the vectors */
record EmbeddingDialogue(Outbound outbound, Link link, BiFunction<byte[], JsonNode, byte[]> answer)
        implements Dialogue {
    @Override
    public Outbound request(@Nullable Integer outputLimit) {
        return outbound;
    }

    @Override
    public byte[] readAnswer(byte[] body) {
        JsonNode outline = Trees.readOrMissing(body, Vectors.FIELDS);
        meter(outline);
        ProviderError.throwIfAny(outline, link.key());
        if (!outline.isObject()) {
            throw AnswerReader.notAnAnswer();
        }
        link.meter().begin();
        return answer.apply(body, outline);
    }

    private void meter(JsonNode outline) {
        OpenAiUsage.meter(outline, link);
        // The Gemini API often reports nothing, and is then billed by an estimate.
        long googles = Link.countOrZero(outline.path("usageMetadata").path("promptTokenCount"))
                + outline.path("predictions")
                        .valueStream()
                        .mapToLong(item -> Link.countOrZero(item.at("/embeddings/statistics/token_count")))
                        .sum();
        if (googles > 0) {
            JsonNode usage = outline.path("usageMetadata");
            Extras extras = Extras.ofTokens(modality(usage, "AUDIO"), 0, 0, modality(usage, "IMAGE"), 0);
            link.report(
                    new TokenUsage(googles, 0, 0, 0, 0, 0, extras),
                    usage.isObject() ? usage : Trees.object().put("promptTokenCount", googles));
        }
    }

    /** The Gemini API and Vertex AI spell the list differently. */
    private static long modality(JsonNode usage, String name) {
        return GeminiReader.modality(
                usage, usage.has("promptTokenDetails") ? "promptTokenDetails" : "promptTokensDetails", name);
    }
}
