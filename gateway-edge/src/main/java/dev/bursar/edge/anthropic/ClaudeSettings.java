package dev.bursar.edge.anthropic;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.ProviderCodec;
import dev.bursar.edge.translation.Reasoning;
import dev.bursar.edge.translation.Schemas;
import dev.bursar.edge.wire.Trees;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The sampling and thinking settings that a Claude model accepts, wherever it is hosted. */
public final class ClaudeSettings {
    static final String UNSIGNED_TURN = "turned thinking off, as the turn in progress came back without its thinking";
    static final String FORCED_TOOL = "turned thinking off, as a tool call is forced";
    private static final int LEAST_BUDGET = 1_024;
    private static final List<String> SAMPLING = List.of("temperature", "top_p", "top_k");
    private static final List<String> BOUNDS = List.of(
            "minimum",
            "maximum",
            "exclusiveMinimum",
            "exclusiveMaximum",
            "multipleOf",
            "minLength",
            "maxLength",
            "minItems",
            "maxItems",
            "uniqueItems");

    private ClaudeSettings() {}

    /** Claude needs a limit with every request. */
    public static int outputLimit(Prompt prompt, Link link, @Nullable Integer bursarsLimit) {
        Integer limit = prompt.limitFor(link, bursarsLimit);
        if (limit != null) {
            return limit;
        }
        int most = requireNonNullElse(link.route().quirks().maxOutputTokens(), Route.DEFAULT_OUTPUT_LIMIT);
        link.note("set the output limit to " + most);
        return most;
    }

    /** Some of {@code temperature}, {@code top_p}, {@code top_k}, {@code thinking} and {@code output_config}. */
    public static ObjectNode of(Prompt prompt, Link link, int outputLimit) {
        ObjectNode settings = prompt.sampling().numbers();
        settings.remove(link.refusedSettings(settings::has));
        List.copyOf(settings.propertyNames()).stream()
                .filter(name -> !SAMPLING.contains(name))
                .forEach(name -> drop(settings, name, link));
        Reasoning reasoning = prompt.reasoning();
        if (reasoning != null && !reasoning.isOff()) {
            addThinking(settings, reasoning, prompt, link, outputLimit);
        }
        if (settings.has("thinking")) {
            SAMPLING.forEach(name -> drop(settings, name, link));
        }
        if (settings.path("temperature").asDouble(0) > 1) {
            link.note("lowered temperature to 1");
            settings.put("temperature", 1);
        }
        if (settings.has("temperature") && link.route().has(Trait.TEMPERATURE_OR_TOP_P)) {
            drop(settings, "top_p", link);
        }
        return settings;
    }

    private static void addThinking(
            ObjectNode settings, Reasoning reasoning, Prompt prompt, Link link, int outputLimit) {
        Quirks.ThinkingStyle style = link.route().quirks().thinking();
        if (prompt.tools().choice() == Prompt.Choice.REQUIRED) {
            link.note(FORCED_TOOL);
        } else if (style == Quirks.ThinkingStyle.ADAPTIVE
                || (style == Quirks.ThinkingStyle.BUDGET_OR_ADAPTIVE && reasoning.budget() == null)) {
            settings.set("thinking", Trees.typed("adaptive"));
            Optional.ofNullable(reasoning.asEffort())
                    .ifPresent(effort -> settings.putObject("output_config")
                            .put(
                                    "effort",
                                    effort.within(Reasoning.Effort.LOW, Reasoning.Effort.HIGH)
                                            .wireName()));
        } else if (continuesUnsignedToolUse(prompt)) {
            link.note(UNSIGNED_TURN);
        } else {
            budgeted(reasoning.asBudget(), outputLimit, link).ifPresent(thinking -> settings.set("thinking", thinking));
        }
    }

    /** Empty if the output limit leaves no room for thinking. */
    static Optional<ObjectNode> budgeted(int wanted, int outputLimit, Link link) {
        if (outputLimit <= LEAST_BUDGET) {
            link.note("turned thinking off, as the output limit leaves no room for it");
            return Optional.empty();
        }
        int budget = Math.max(LEAST_BUDGET, wanted < outputLimit ? wanted : outputLimit / 4 * 3);
        if (budget != wanted) {
            link.note("set the thinking budget to " + budget);
        }
        return Optional.of(Trees.typed("enabled").put("budget_tokens", budget));
    }

    /** With a thinking budget, the assistant's turn must start with a thinking block. */
    private static boolean continuesUnsignedToolUse(Prompt prompt) {
        Message first = null;
        for (Message message : prompt.turns()) {
            if (message.speaker() == Message.Speaker.ASSISTANT) {
                first = first == null ? message : first;
            } else if (message.only(ToolResult.class).isEmpty()) {
                first = null;
            }
        }
        return first != null && first.only(Thinking.class).stream().noneMatch(Thinking::isClaudes);
    }

    /** Claude's strict schemas are closed, and have no bounds. A bound is told to the model in words instead. */
    public static JsonNode strictSchema(JsonNode schema, Link link) {
        if (Schemas.isRecursive(schema)) {
            throw link.cannotServe("A recursive output schema");
        }
        JsonNode closed = Schemas.closed(schema);
        for (ObjectNode inner : Schemas.all(closed)) {
            JsonNode others = inner.path("additionalProperties");
            if (others.isObject() && !others.isEmpty()) {
                throw link.cannotServe("A strict schema with a schema for additionalProperties");
            }
            if (others.isObject() || others.booleanValue(false)) {
                link.note("closed a schema's open objects");
                inner.put("additionalProperties", false);
            }
            for (String bound : BOUNDS) {
                JsonNode value = inner.remove(bound);
                if (value != null) {
                    link.note("moved a schema's bounds into its descriptions");
                    inner.put(
                            "description",
                            (inner.path("description").stringValue("") + " (" + bound + ": " + value + ")").strip());
                }
            }
        }
        return closed;
    }

    /** The system prompt, with an instruction in place of a JSON mode, which Claude lacks. */
    public static List<Part> system(Prompt prompt, Link link) {
        if (prompt.format() == null || prompt.format().schema() != null) {
            return prompt.system();
        }
        return Stream.concat(prompt.system().stream(), Stream.of(Text.of(ProviderCodec.askForJson(link))))
                .toList();
    }

    private static void drop(ObjectNode settings, String name, Link link) {
        if (settings.remove(name) != null) {
            link.note("dropped " + name);
        }
    }
}
