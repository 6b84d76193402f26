package dev.bursar.edge.gemini;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.ProviderCodec;
import dev.bursar.edge.translation.Reasoning;
import dev.bursar.edge.wire.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes a {@link Prompt} as a generateContent request. */
public final class GeminiEncoder implements ProviderCodec {
    /** What Gemini takes in place of a signature, for calls that another model made. */
    static final String NO_SIGNATURE = "skip_thought_signature_validator";

    private static final String SIGNATURE = "thoughtSignature";
    private static final Map<String, String> SETTING_NAMES = Map.of(
            "top_p",
            "topP",
            "top_k",
            "topK",
            "presence_penalty",
            "presencePenalty",
            "frequency_penalty",
            "frequencyPenalty");

    private final Map<String, String> namesOfCalls = new HashMap<>();

    @Override
    public AnswerReader reader(Link link, AnswerSink sink) {
        return new GeminiReader(link, sink, 1);
    }

    @Override
    public Draft write(Prompt prompt, Link link, boolean streamed) {
        ObjectNode body = Trees.object();
        if (!prompt.system().isEmpty()) {
            body.putObject("systemInstruction").set("parts", parts(prompt.system(), link));
        }
        ArrayNode contents = body.putArray("contents");
        prompt.turns().forEach(message -> add(contents, message, link));
        ProviderCodec.noteDroppedCacheMarks(prompt, link);
        addTools(body, prompt.tools(), link);
        ObjectNode config = config(prompt, link);
        return limit -> {
            Integer sent = prompt.limitFor(link, limit);
            ObjectNode limited = limit == null || sent == null
                    ? Trees.putIfAny(config, "maxOutputTokens", sent)
                    : GeminiLimits.limited(config, sent, link);
            return new Outbound(
                    GeminiRequest.actionFor(streamed),
                    Trees.bytesOf(Trees.putIfAny(body, "generationConfig", limited.isEmpty() ? null : limited)));
        };
    }

    private static ObjectNode config(Prompt prompt, Link link) {
        ObjectNode config = Trees.object();
        ObjectNode numbers = prompt.sampling().numbers();
        numbers.remove(link.refusedSettings(numbers::has))
                .forEachEntry((name, value) -> config.set(SETTING_NAMES.getOrDefault(name, name), value));
        Trees.putIfAny(config, "stopSequences", prompt.sampling().stop());
        if (prompt.reasoning() != null) {
            config.set("thinkingConfig", thinking(prompt.reasoning(), link));
        }
        if (prompt.format() != null) {
            if (!prompt.tools().available().isEmpty() && link.route().has(Trait.NO_SCHEMA_WITH_TOOLS)) {
                throw link.cannotServe("For this model, a JSON output format together with tools");
            }
            Trees.putIfAny(
                    config.put("responseMimeType", "application/json"),
                    "responseJsonSchema",
                    prompt.format().schema());
        }
        return config;
    }

    private static ObjectNode thinking(Reasoning reasoning, Link link) {
        ObjectNode config = Trees.object().put("includeThoughts", !reasoning.isOff());
        Reasoning.Effort effort = reasoning.asEffort();
        if (effort == null) {
            return config;
        }
        // Low and high are the levels that every model has, and a Pro model cannot stop thinking.
        if (link.route().quirks().thinking() == Quirks.ThinkingStyle.LEVEL) {
            return config.put("thinkingLevel", effort.compareTo(Reasoning.Effort.LOW) <= 0 ? "LOW" : "HIGH");
        }
        int least = link.route().upstreamModel().contains("pro") ? 128 : 0;
        return config.put("thinkingBudget", Math.max(least, Math.min(reasoning.asBudget(), 24_576)));
    }

    private static void addTools(ObjectNode body, Prompt.Tools tools, Link link) {
        if (tools.available().isEmpty()) {
            return;
        }
        ArrayNode declarations = body.putArray("tools").addObject().putArray("functionDeclarations");
        // Unlike `parameters`, this field takes JSON Schema as it is.
        tools.available()
                .forEach(tool -> Trees.putIfAny(
                                declarations.addObject().put("name", tool.name()), "description", tool.description())
                        .set("parametersJsonSchema", tool.parameters()));
        if (tools.choice() != Prompt.Choice.AUTO) {
            ObjectNode config = body.putObject("toolConfig")
                    .putObject("functionCallingConfig")
                    .put("mode", tools.choice() == Prompt.Choice.NONE ? "NONE" : "ANY");
            Trees.putIfAny(config, "allowedFunctionNames", tools.only() == null ? null : List.of(tools.only()));
        }
        if (!tools.parallel()) {
            link.note("dropped the ban on parallel tool calls");
        }
    }

    /** The results of a turn's calls are a turn of their own, with exactly as many parts. */
    private void add(ArrayNode contents, Message message, Link link) {
        List<ToolResult> results = message.only(ToolResult.class);
        List<Part> rest = new ArrayList<>();
        results.forEach(result -> rest.addAll(Message.only(Media.class, result.content())));
        message.parts().stream().filter(part -> !(part instanceof ToolResult)).forEach(rest::add);
        for (List<? extends Part> turn : List.of(results, rest)) {
            ArrayNode parts = parts(turn, link);
            if (!parts.isEmpty()) {
                contents.addObject()
                        .put("role", message.speaker() == Message.Speaker.USER ? "user" : "model")
                        .set("parts", parts);
            }
        }
    }

    private ArrayNode parts(List<? extends Part> given, Link link) {
        ArrayNode parts = Trees.NODES.arrayNode();
        String loose = null;
        for (Part part : given) {
            if (part instanceof Thinking thinking && thinking.signer() != Signer.GEMINI) {
                ProviderCodec.noteDroppedReasoning(link);
            } else if (part instanceof Thinking thinking && thinking.text().isEmpty()) {
                // A signature that came on a part of text goes back on the part after it, or else on the last.
                loose = thinking.signature();
            } else {
                ObjectNode written = part(part, link);
                parts.add(written.has(SIGNATURE) ? written : Trees.putIfAny(written, SIGNATURE, loose));
                loose = null;
            }
        }
        if (loose != null && parts.path(parts.size() - 1) instanceof ObjectNode last) {
            last.putIfAbsent(SIGNATURE, Trees.NODES.stringNode(loose));
        }
        parts.valueStream()
                .filter(part -> part.has("functionCall"))
                .findFirst()
                .ifPresent(first -> ((ObjectNode) first).putIfAbsent(SIGNATURE, Trees.NODES.stringNode(NO_SIGNATURE)));
        return parts;
    }

    private ObjectNode part(Part part, Link link) {
        if (part instanceof Media media) {
            ObjectNode data = Trees.object()
                    .put("mimeType", media.mimeType())
                    .put(media.isUrl() ? "fileUri" : "data", media.content());
            return Trees.object().set(media.isUrl() ? "fileData" : "inlineData", data);
        }
        if (part instanceof ToolCall call) {
            namesOfCalls.put(call.id(), call.name());
            return Trees.putIfAny(
                    Trees.object().set("functionCall", named(call.id(), link).set("args", call.argumentsObject())),
                    SIGNATURE,
                    call.signature());
        }
        if (part instanceof ToolResult result) {
            JsonNode parsed = result.isError() || !result.text().startsWith("{")
                    ? MissingNode.getInstance()
                    : Trees.readOrMissing(result.text());
            JsonNode response = parsed.isObject()
                    ? parsed
                    : Trees.object().put(result.isError() ? "error" : "output", result.text());
            return Trees.object()
                    .set("functionResponse", named(result.callId(), link).set("response", response));
        }
        return part instanceof Thinking thinking
                ? Trees.object()
                        .put("text", thinking.text())
                        .put("thought", true)
                        .put(SIGNATURE, thinking.signature())
                : Trees.object().set("text", ((Text) part).json());
    }

    /** Vertex AI refuses ids. */
    private ObjectNode named(String callId, Link link) {
        ObjectNode named = Trees.object().put("name", namesOfCalls.get(callId));
        return link.route().provider().api() == Provider.Api.VERTEX ? named : named.put("id", callId);
    }
}
