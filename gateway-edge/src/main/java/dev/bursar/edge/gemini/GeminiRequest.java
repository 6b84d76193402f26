package dev.bursar.edge.gemini;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.JsonPromptSize;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.PromptTraits;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.edge.protocol.TokenCounting;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Protocol;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.Translation;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A request to generate content, or to count its tokens. The model and the method are in its URL. */
public final class GeminiRequest implements TokenCounting {
    private static final JsonPromptSize.Attachments ATTACHMENTS = JsonPromptSize.Attachments.at(
            "(/generateContentRequest)?/contents/\\d+/parts/\\d+(/function_?[rR]esponse/parts/\\d+)?",
            "inlineData",
            "inline_data",
            "fileData",
            "file_data");
    private static final List<String> SIGNATURE_FIELDS = List.of("thoughtSignature", "thought_signature");

    private final RawObject body;
    private final boolean countOnly;
    private final boolean sse;
    private final Field config;
    private final PromptTraits traits;
    private final Summary summary;

    public GeminiRequest(byte[] bytes, String model, String method, boolean sse) {
        this.body = RawObject.parse(bytes);
        this.countOnly = method.equals("countTokens");
        this.sse = sse;
        Field.absent("contents").require(countOnly || body.has("contents"), "is required");
        config = body.setting(body.has("generation_config") ? "generation_config" : "generationConfig");
        config.require(
                !body.has("generation_config") || !body.has("generationConfig"), "is also given as generationConfig");
        Demand demand = Demand.ofText(
                new JsonPromptSize(body, ATTACHMENTS),
                config.either("maxOutputTokens").positive(),
                config.either("candidateCount").whole(1, Demand.MAX_ANSWERS));
        traits = PromptTraits.of(body);
        summary = new Summary(
                countOnly ? "count_tokens" : "generate_content", model, method.equals("streamGenerateContent"), demand);
    }

    static String actionFor(boolean streamed) {
        return streamed ? ":streamGenerateContent?alt=sse" : ":generateContent";
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public boolean isFree() {
        return countOnly;
    }

    @Override
    public Demand demandAt(Route route) {
        return paidOptionsAt(route).applyTo(summary.demand());
    }

    @Override
    public PaidOptions paidOptionsAt(Route route) {
        PaidOptions options = PaidOptions.ofPrompt(
                route,
                traits,
                summary.demand().prompt(),
                config.either("responseModalities").isPresent());
        if (!countOnly && route.protocol() == Protocol.GEMINI) {
            GeminiOptions.read(body, options);
        }
        return options;
    }

    @Override
    public boolean canBeCountedBy(Route route) {
        return route.provider().api() == Provider.Api.GEMINI;
    }

    @Override
    public JsonNode countAnswer(long tokens) {
        return Trees.object().put("totalTokens", tokens);
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        if (!link.passesThrough(Protocol.GEMINI)) {
            Prompt prompt = GeminiDecoder.read(Field.of("", body.tree()), link);
            return new Translation(prompt, new GeminiWriter(link, summary.model(), sse), link, summary.streamed());
        }
        ObjectNode changes = Trees.object();
        Set<String> removed = new HashSet<>(NEVER_FORWARDED);
        removed.add("model");
        if (countOnly) {
            Optional.ofNullable(body.member("generateContentRequest").object())
                    .ifPresent(inner -> changes.set(
                            "generateContentRequest",
                            inner.put("model", "models/" + link.route().upstreamModel())));
            return TokenCounting.byProvider(
                    limit -> new Outbound(":countTokens", body.patched(changes, removed)), link);
        }
        link.meter().expectTier(GeminiOptions.serviceTier(body));
        boolean needsSignatures = link.route().quirks().thinking() == Quirks.ThinkingStyle.LEVEL;
        if (body.mentions(Envelopes.MARK) || (needsSignatures && body.mentions("functionCall", "function_call"))) {
            withSignaturesThatGeminiTakes(link).ifPresent(contents -> changes.set("contents", contents));
        }
        Draft draft = limit -> {
            if (limit != null) {
                changes.set(
                        config.path(),
                        GeminiLimits.limited(requireNonNullElse(config.object(), Trees.object()), limit, link));
            }
            return new Outbound(actionFor(summary.streamed()), body.patched(changes, removed));
        };
        return new PassThrough(
                draft,
                new GeminiReader(
                        link,
                        AnswerSink.metering(link.meter()),
                        summary.demand().answers()),
                () -> new GeminiFormat(sse));
    }

    /** Another provider's signature is refused, and so is a turn whose first call has none. */
    private Optional<JsonNode> withSignaturesThatGeminiTakes(Link link) {
        JsonNode contents = body.member("contents").node();
        List<JsonNode> changed = new ArrayList<>();
        for (JsonNode content : contents) {
            JsonNode parts = content.path("parts");
            parts.valueStream()
                    .filter(part -> signatureOf(part).startsWith(Envelopes.MARK))
                    .forEach(changed::add);
            parts.valueStream()
                    .filter(part -> part.has("functionCall") || part.has("function_call"))
                    .findFirst()
                    .filter(first -> signatureOf(first).isEmpty())
                    .ifPresent(changed::add);
        }
        if (changed.isEmpty()) {
            return Optional.empty();
        }
        changed.forEach(part ->
                ((ObjectNode) part).remove(SIGNATURE_FIELDS).put("thoughtSignature", GeminiEncoder.NO_SIGNATURE));
        link.note("marked another provider's turns as unsigned");
        return Optional.of(contents);
    }

    private static String signatureOf(JsonNode part) {
        return SIGNATURE_FIELDS.stream()
                .map(field -> part.path(field).stringValue(""))
                .collect(Collectors.joining());
    }
}
