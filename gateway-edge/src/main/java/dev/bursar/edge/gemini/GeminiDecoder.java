package dev.bursar.edge.gemini;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Leftovers;
import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.Reasoning;
import dev.bursar.edge.translation.Schemas;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads a generateContent request into a {@link Prompt}. Each name may be in camelCase or snake_case. */
public final class GeminiDecoder {
    private static final Set<String> CARRIED =
            Set.of("contents", "system_instruction", "tools", "tool_config", "generation_config");
    private static final Set<String> CONFIG_CARRIED = Set.of(
            "temperature",
            "top_p",
            "top_k",
            "presence_penalty",
            "frequency_penalty",
            "seed",
            "stop_sequences",
            "max_output_tokens",
            "candidate_count",
            "thinking_config",
            "response_mime_type",
            "response_schema",
            "response_json_schema");
    private static final Set<String> CONFIG_ESSENTIAL =
            Set.of("response_modalities", "response_logprobs", "speech_config", "image_config");

    private final Link link;
    /** Calls need no ids here, so a result without one goes to the first open call of its name. */
    private final List<ToolCall> unanswered = new ArrayList<>();

    private int calls;

    private GeminiDecoder(Link link) {
        this.link = link;
    }

    public static Prompt read(Field root, Link link) {
        Leftovers.check(root, CARRIED, Set.of("cached_content"), link);
        Field config = root.either("generationConfig");
        Leftovers.check(config, CONFIG_CARRIED, CONFIG_ESSENTIAL, link);
        Leftovers.requireOneAnswer(config.either("candidateCount"));
        GeminiDecoder decoder = new GeminiDecoder(link);
        List<Message> messages = new ArrayList<>(
                List.of(new Message(Message.Speaker.SYSTEM, decoder.parts(root.either("systemInstruction")))));
        for (Field content : root.get("contents").oneOrMany()) {
            boolean model = content.get("role").textOr("user").equals("model");
            messages.add(new Message(model ? Message.Speaker.ASSISTANT : Message.Speaker.USER, decoder.parts(content)));
        }
        return new Prompt(
                messages,
                tools(root),
                Prompt.Sampling.in(config, config.either("stopSequences")),
                reasoning(config.either("thinkingConfig")),
                format(config),
                config.either("maxOutputTokens").positive());
    }

    private static @Nullable Reasoning reasoning(Field config) {
        Integer budget = config.either("thinkingBudget").whole(-1, Integer.MAX_VALUE);
        if (budget == null) {
            return config.isPresent() ? new Reasoning(Reasoning.Effort.of(config.either("thinkingLevel")), null) : null;
        }
        return new Reasoning(budget == 0 ? Reasoning.Effort.NONE : null, budget > 0 ? budget : null);
    }

    private static Prompt.@Nullable OutputFormat format(Field config) {
        Field type = config.either("responseMimeType");
        JsonNode schema = schema(config.either("responseJsonSchema"), config.either("responseSchema"));
        return switch (type.textOr(schema.isObject() ? "application/json" : "text/plain")) {
            case "text/plain" -> null;
            case "application/json" -> new Prompt.OutputFormat(schema.isObject() ? schema : null, null);
            default -> throw type.untranslatable();
        };
    }

    private static Prompt.Tools tools(Field root) {
        Field config = root.either("toolConfig").either("functionCallingConfig");
        List<String> allowed = config.either("allowedFunctionNames").items().stream()
                .map(Field::text)
                .toList();
        List<Prompt.Tool> tools = new ArrayList<>();
        for (Field group : root.get("tools").oneOrMany()) {
            for (String kind : group.names()) {
                if (!Field.snakeCase(kind).equals("function_declarations")) {
                    throw group.get(kind).untranslatable();
                }
            }
            group.either("functionDeclarations")
                    .oneOrMany()
                    .forEach(tool -> tools.add(new Prompt.Tool(
                            tool.get("name").text(),
                            tool.get("description").optionalText(),
                            schema(tool.either("parametersJsonSchema"), tool.get("parameters")),
                            false,
                            null)));
        }
        tools.removeIf(tool -> allowed.size() > 1 && !allowed.contains(tool.name()));
        Prompt.Choice choice = switch (config.get("mode").textOr("").toUpperCase(Locale.ROOT)) {
            case "ANY" -> Prompt.Choice.REQUIRED;
            case "NONE" -> Prompt.Choice.NONE;
            default -> Prompt.Choice.AUTO;
        };
        return new Prompt.Tools(
                tools, choice, choice == Prompt.Choice.REQUIRED && allowed.size() == 1 ? allowed.get(0) : null, true);
    }

    /** Google's older dialect has upper-case types, {@code nullable}, and counts as strings. Clients mix the two. */
    private static JsonNode schema(Field jsonSchema, Field dialect) {
        JsonNode schema = (jsonSchema.isPresent() ? jsonSchema : dialect).node();
        for (ObjectNode inner : Schemas.all(schema)) {
            inner.remove(List.of("propertyOrdering", "property_ordering"));
            for (String name : List.of(
                    "anyOf", "minItems", "maxItems", "minLength", "maxLength", "minProperties", "maxProperties")) {
                JsonNode value = requireNonNullElse(inner.remove(Field.snakeCase(name)), inner.path(name));
                Trees.putIfAny(inner, name, value.isString() ? Trees.readOrMissing(value.stringValue()) : value);
            }
            boolean nullable = requireNonNullElse(inner.remove("nullable"), MissingNode.getInstance())
                    .booleanValue(false);
            if (inner.path("type").isString()) {
                String type = inner.path("type").stringValue().toLowerCase(Locale.ROOT);
                Trees.putIfAny(inner, "type", nullable ? List.of(type, "null") : type);
            }
        }
        return schema;
    }

    private List<Part> parts(Field content) {
        if (content.node().isString()) {
            return List.of(Text.of(content));
        }
        List<Field> given = content.get("parts").oneOrMany();
        // An envelope has the exact reasoning, which the thought parts only show.
        boolean enveloped = given.stream()
                .anyMatch(part -> part.either("thoughtSignature").textOr("").startsWith(Envelopes.MARK));
        List<Part> parts = new ArrayList<>();
        for (Field part : given) {
            String signature = part.either("thoughtSignature").textOr("");
            parts.addAll(Envelopes.open(signature));
            boolean geminis = !signature.isEmpty()
                    && !signature.startsWith(Envelopes.MARK)
                    && !signature.equals(GeminiEncoder.NO_SIGNATURE);
            if (!part.get("thought").flagOr(false)) {
                addContent(parts, part, geminis ? signature : null);
            } else if (!enveloped) {
                parts.add(new Thinking(
                        part.get("text").textOr(""), geminis ? Signer.GEMINI : Signer.NONE, geminis ? signature : ""));
            }
        }
        return parts;
    }

    private void addContent(List<Part> parts, Field part, @Nullable String signature) {
        for (String name : part.names()) {
            Field value = part.get(name);
            if (signature != null && name.equals("text")) {
                parts.add(new Thinking("", Signer.GEMINI, signature));
            }
            switch (Field.snakeCase(name)) {
                case "text" -> parts.add(Text.of(value));
                case "inline_data" ->
                    parts.add(Media.inline(
                            value.either("mimeType").text(), value.get("data").text(), null));
                case "file_data" -> parts.add(file(value));
                case "function_call" -> parts.add(call(value, signature));
                case "function_response" -> parts.add(result(value));
                case "thought", "thought_signature" -> {}
                case "media_resolution", "part_metadata" -> link.note("dropped " + name);
                default -> throw value.untranslatable();
            }
        }
    }

    private static Media file(Field file) {
        Field uri = file.either("fileUri");
        // Only Google can read what was uploaded to it.
        if (!uri.text().startsWith("http") || uri.text().contains("generativelanguage.googleapis.com/")) {
            throw uri.untranslatable();
        }
        return new Media(file.either("mimeType").textOr("application/octet-stream"), true, uri.text(), null, null);
    }

    private ToolCall call(Field call, @Nullable String signature) {
        String id = call.get("id").textOr("");
        calls++;
        ToolCall read = new ToolCall(
                id.isEmpty() ? "call_" + calls : id,
                call.get("name").text(),
                Objects.toString(call.get("args").object(), "{}"),
                signature,
                null);
        unanswered.add(read);
        return read;
    }

    private ToolResult result(Field result) {
        String id = result.get("id").textOr("");
        String name = result.get("name").textOr("");
        ToolCall call = unanswered.stream()
                .filter(open -> open.id().equals(id))
                .findFirst()
                .or(() -> unanswered.stream()
                        .filter(open -> open.name().equals(name))
                        .findFirst())
                .orElseThrow(() -> result.invalid("answers no earlier function call"));
        unanswered.remove(call);
        JsonNode response = result.get("response").node();
        boolean isError = response.size() == 1 && response.path("error").isString();
        String text = response.size() == 1
                ? response.path(isError ? "error" : "output").stringValue(response.toString())
                : response.toString();
        List<Part> content = new ArrayList<>(List.of(Text.of(text)));
        content.addAll(parts(result));
        return new ToolResult(call.id(), content, isError, null);
    }
}
