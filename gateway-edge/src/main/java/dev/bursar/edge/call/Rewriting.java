package dev.bursar.edge.call;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.protocol.Adjustments;
import dev.bursar.edge.protocol.CallKind;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.model.ModelOptions;
import dev.bursar.kernel.routing.Params;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Puts a target's parameters and system prompt into a request, in the client's own protocol. Parameters have OpenAI's names. */
final class Rewriting {
    private static final Set<String> OUTPUT_LIMITS = Set.of("max_tokens", "max_completion_tokens", "max_output_tokens");
    private static final Set<String> CHAT_ONLY = Set.of(
            "frequency_penalty",
            "presence_penalty",
            "logit_bias",
            "logprobs",
            "top_logprobs",
            "n",
            "seed",
            "response_format",
            "reasoning_effort",
            "user",
            "stop");
    private static final Set<String> SAMPLING = Set.of(
            "temperature",
            "top_p",
            "top_k",
            "stop",
            "seed",
            "frequency_penalty",
            "presence_penalty",
            "logit_bias",
            "logprobs",
            "top_logprobs",
            "reasoning_effort");
    private static final Map<String, String> GEMINI_NAMES = Map.of(
            "temperature",
            "temperature",
            "top_p",
            "topP",
            "top_k",
            "topK",
            "stop",
            "stopSequences",
            "n",
            "candidateCount",
            "seed",
            "seed",
            "frequency_penalty",
            "frequencyPenalty",
            "presence_penalty",
            "presencePenalty");

    private final CallKind kind;
    private final RawObject body;
    private final Adjustments notes;
    private final ObjectNode changes = Trees.object();
    private final Set<String> removed = new HashSet<>();

    private Rewriting(CallKind kind, RawObject body, Adjustments notes) {
        this.kind = kind;
        this.body = body;
        this.notes = notes;
    }

    /** Empty if the request can go as it came. */
    static Optional<Incoming> apply(Incoming request, CallKind kind, Target target, Adjustments notes) {
        Params overrides = target.options().overrides();
        ModelOptions preset = target.preset();
        boolean asItCame = overrides.values().size() == (overrides.model() == null ? 0 : 1)
                && preset.defaultParams() == null
                && preset.systemPrompt() == null;
        if (asItCame || kind == CallKind.COUNTING || request.formType() != null) {
            return Optional.empty();
        }
        Rewriting edit = new Rewriting(kind, RawObject.parse(request.body()), notes);
        requireNonNullElse(preset.defaultParams(), Params.NONE)
                .values()
                .forEachEntry((name, value) -> edit.set(name, value, false));
        overrides.values().forEachEntry((name, value) -> edit.set(name, value, true));
        Optional.ofNullable(preset.systemPrompt()).ifPresent(edit::prepend);
        return Optional.of(request.withBody(edit.body.patched(edit.changes, edit.removed)));
    }

    private void set(String name, JsonNode value, boolean overrides) {
        if (name.equals("model")) {
            return;
        }
        String own = ownName(name);
        if (own == null) {
            notes.add("left out the parameter " + JsonFaults.abbreviate(name) + ", which this kind of call lacks");
            return;
        }
        JsonNode fitted = name.equals("stop") && value.isString()
                ? Trees.NODES.arrayNode().add(value)
                : value;
        boolean nested = kind == CallKind.GEMINI && (OUTPUT_LIMITS.contains(name) || GEMINI_NAMES.containsKey(name));
        if (nested ? setGenerationConfig(own, fitted, overrides) : setMember(own, fitted, overrides)) {
            notes.add("set " + JsonFaults.abbreviate(own));
        }
    }

    private @Nullable String ownName(String name) {
        if (OUTPUT_LIMITS.contains(name)) {
            return outputLimitName();
        }
        return switch (kind) {
            case CHAT, COMPLETION -> name;
            case MESSAGES -> name.equals("stop") ? "stop_sequences" : unlessIn(CHAT_ONLY, name);
            case RESPONSES -> unlessIn(CHAT_ONLY, name);
            case GEMINI -> GEMINI_NAMES.getOrDefault(name, unlessIn(CHAT_ONLY, name));
            default -> unlessIn(SAMPLING, name);
        };
    }

    private @Nullable String outputLimitName() {
        return switch (kind) {
            case CHAT, COMPLETION -> body.has("max_completion_tokens") ? "max_completion_tokens" : "max_tokens";
            case MESSAGES -> "max_tokens";
            case RESPONSES -> "max_output_tokens";
            case GEMINI -> "maxOutputTokens";
            default -> null;
        };
    }

    private boolean setMember(String name, JsonNode value, boolean overrides) {
        if (!overrides && body.has(name)) {
            return false;
        }
        if (OUTPUT_LIMITS.contains(name)) {
            removed.addAll(OUTPUT_LIMITS);
        }
        if (value.isNull()) {
            removed.add(name);
            changes.remove(name);
        } else {
            changes.set(name, value);
        }
        return true;
    }

    private boolean setGenerationConfig(String name, JsonNode value, boolean overrides) {
        String member = spelled("generationConfig");
        ObjectNode config = (changes.get(member) instanceof ObjectNode changed
                        ? changed
                        : requireNonNullElse(body.setting(member).object(), Trees.object()))
                .deepCopy();
        if (!overrides && Field.of(member, config).either(name).isPresent()) {
            return false;
        }
        changes.set(member, config.without(Field.snakeCase(name)).set(name, value));
        return true;
    }

    private void prepend(String prompt) {
        switch (kind) {
            case CHAT ->
                changes.set(
                        "messages",
                        ((ArrayNode) body.member("messages").node())
                                .insert(0, Trees.object().put("role", "system").put("content", prompt)));
            case MESSAGES ->
                changes.set(
                        "system",
                        before(
                                Trees.typed("text").put("text", prompt),
                                body.member("system"),
                                text -> Trees.typed("text").set("text", text)));
            case RESPONSES ->
                changes.put(
                        "instructions",
                        (prompt + "\n\n" + body.member("instructions").textOr("")).strip());
            case GEMINI -> {
                Field own = body.member(spelled("systemInstruction"));
                changes.putObject(own.path())
                        .set(
                                "parts",
                                before(
                                        Trees.object().put("text", prompt),
                                        own.node().isString() ? own : own.get("parts"),
                                        text -> Trees.object().set("text", text)));
            }
            default -> {
                return;
            }
        }
        notes.add("added the model's system prompt");
    }

    private static ArrayNode before(JsonNode first, Field rest, UnaryOperator<JsonNode> partOfText) {
        ArrayNode parts = Trees.NODES.arrayNode().add(first);
        rest.oneOrMany().stream()
                .map(Field::node)
                .filter(part -> !part.stringValue("x").isEmpty())
                .forEach(part -> parts.add(part.isString() ? partOfText.apply(part) : part));
        return parts;
    }

    private String spelled(String camelCase) {
        return body.has(Field.snakeCase(camelCase)) ? Field.snakeCase(camelCase) : camelCase;
    }

    private static @Nullable String unlessIn(Set<String> foreign, String name) {
        return foreign.contains(name) ? null : name;
    }
}
