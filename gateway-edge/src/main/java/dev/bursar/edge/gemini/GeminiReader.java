package dev.bursar.edge.gemini;

import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Stop;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.TokenUsage;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads a generateContent answer. A whole answer has the shape of one chunk. */
public final class GeminiReader implements AnswerReader {
    private static final Set<String> REFUSALS = Set.of(
            "SAFETY",
            "RECITATION",
            "BLOCKLIST",
            "PROHIBITED_CONTENT",
            "SPII",
            "LANGUAGE",
            "IMAGE_SAFETY",
            "IMAGE_PROHIBITED_CONTENT",
            "IMAGE_RECITATION");

    private static final Pattern TIER_PREFIX = Pattern.compile("^(ON_DEMAND|SERVICE_TIER|TRAFFIC_TYPE)_");

    private final Link link;
    private final AnswerSink sink;
    private final int candidates;
    private final BitSet finished = new BitSet();
    private @Nullable String lastSignature;
    private boolean ended;
    private int calls;

    GeminiReader(Link link, AnswerSink sink, int candidates) {
        this.link = link;
        this.sink = sink;
        this.candidates = candidates;
    }

    @Override
    public Progress progress() {
        return ended || finished.cardinality() == candidates ? Progress.COMPLETE : Progress.ANSWERING;
    }

    @Override
    public void readWhole(JsonNode body) {

        // A server that ignores ?alt=sse sends its chunks as an array.
        for (JsonNode chunk : body.isArray() ? body : List.of(body)) {
            if (!chunk.has("candidates") && !chunk.has("promptFeedback") && !chunk.has("usageMetadata")) {
                ProviderError.throwIfAny(chunk, link.key());
                throw AnswerReader.notAnAnswer();
            }
            readEvent(null, chunk);
        }
        if (progress() == Progress.ANSWERING) {
            sink.stop(Stop.Reason.END, null);
        }
        ended = true;
    }

    @Override
    public void readEvent(@Nullable String name, JsonNode chunk) {
        try {
            ProviderError.throwIfAny(chunk, link.key());
            sink.begin();
            chunk.path("candidates").forEach(this::readCandidate);
            if (chunk.path("promptFeedback").hasNonNull("blockReason")) {
                ended = true;
                sink.stop(Stop.Reason.REFUSED, null);
            }
        } finally {
            meter(chunk.path("usageMetadata"));
        }
    }

    private void readCandidate(JsonNode candidate) {
        candidate.path("content").path("parts").forEach(this::readPart);
        int queries =
                candidate.path("groundingMetadata").path("webSearchQueries").size();
        if (queries > 0) {
            // Gemini 3 charges for each query, and earlier models for the prompt.
            boolean byQuery = link.route().quirks().thinking() == Quirks.ThinkingStyle.LEVEL;
            link.meter().setItems(Extras.ofWebSearches(byQuery ? queries : 1), false);
        }
        String reason = candidate.path("finishReason").stringValue("FINISH_REASON_UNSPECIFIED");
        int index = candidate.path("index").asInt(0);
        if (reason.equals("FINISH_REASON_UNSPECIFIED") || index < 0 || index >= candidates) {
            return;
        }
        boolean hadStopped = ended || finished.get(index);
        finished.set(index);
        if (reason.equals("MAX_TOKENS") || REFUSALS.contains(reason)) {
            sink.stop(reason.equals("MAX_TOKENS") ? Stop.Reason.LENGTH : Stop.Reason.REFUSED, null);
            return;
        }
        if (!reason.equals("STOP")) {
            // Such as MALFORMED_FUNCTION_CALL, which must not pass for a clean stop.
            sink.brokeOff(reason);
        }
        if (!hadStopped) {
            sink.stop(Stop.Reason.END, null);
        }
    }

    private void readPart(JsonNode part) {
        String signature = part.path("thoughtSignature").stringValue(null);
        JsonNode call = part.path("functionCall");
        boolean thought = part.path("thought").booleanValue(false);
        if (call.isObject()) {
            // The first call's signature may have come ahead of it, on a part with no text.
            sink.toolCall(
                    calls,
                    call.path("id").stringValue(""),
                    call.path("name").stringValue(""),
                    signature == null && calls == 0 ? lastSignature : signature);
            sink.toolArguments(
                    calls, call.path("args").isObject() ? call.path("args").toString() : "");
            sink.toolEnd(calls++);
            return;
        }
        sink.thinking(thought ? part.path("text").stringValue("") : "");
        if (signature != null) {
            lastSignature = signature;
            sink.signature(Signer.GEMINI, signature);
        }
        sink.text(thought ? "" : part.path("text").stringValue(""));
        Stream.of("inlineData", "fileData", "executableCode", "codeExecutionResult")
                .filter(part::has)
                .forEach(sink::foreign);
    }

    /** A running total, which can come in a chunk with no text. */
    private void meter(JsonNode usage) {
        long prompt = Link.count(usage.path("promptTokenCount"));
        if (prompt <= 0 || usage.path("candidatesTokenCount").asLong(0) < 0) {
            return;
        }
        // The Gemini API names the tier in the first field, and Vertex AI in the second.
        String tier =
                usage.path("serviceTier").asString(usage.path("trafficType").asString(""));
        link.meter()
                .servedAt(
                        tier.equals("ON_DEMAND")
                                ? "standard"
                                : TIER_PREFIX.matcher(tier).replaceFirst(""));
        long thoughts = Link.countOrZero(usage.path("thoughtsTokenCount"));
        long cachedAudio = modality(usage, "cacheTokensDetails", "AUDIO");
        Extras extras = Extras.ofTokens(
                modality(usage, "promptTokensDetails", "AUDIO") - cachedAudio,
                modality(usage, "candidatesTokensDetails", "AUDIO"),
                cachedAudio,
                modality(usage, "promptTokensDetails", "IMAGE") - modality(usage, "cacheTokensDetails", "IMAGE"),
                modality(usage, "candidatesTokensDetails", "IMAGE"));
        link.report(
                new TokenUsage(
                        prompt + Link.countOrZero(usage.path("toolUsePromptTokenCount")),
                        Link.countOrZero(usage.path("candidatesTokenCount")) + thoughts,
                        Link.count(usage.path("cachedContentTokenCount")),
                        0,
                        0,
                        thoughts,
                        extras),
                usage);
    }

    public static long modality(JsonNode usage, String details, String modality) {
        return usage.path(details)
                .valueStream()
                .filter(detail -> detail.path("modality").asString("").equals(modality))
                .mapToLong(detail -> Link.countOrZero(detail.path("tokenCount")))
                .sum();
    }
}
