package dev.bursar.edge.translation;

import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Part.CacheMark;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.Trees;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A conversation and its settings, in no protocol's shape. Every translated request passes through one. */
public record Prompt(
        List<Message> messages,
        Tools tools,
        Sampling sampling,
        @Nullable Reasoning reasoning,
        @Nullable OutputFormat format,
        @Nullable Integer outputLimit) {
    /** @param parameters a JSON Schema */
    public record Tool(
            String name,
            @Nullable String description,
            JsonNode parameters,
            boolean strict,
            @Nullable CacheMark cache) {
        public Tool {
            parameters =
                    parameters.isObject() ? parameters : Trees.typed("object").set("properties", Trees.object());
        }
    }

    /** @param only the one tool that must be called */
    public record Tools(
            List<Tool> available, Choice choice, @Nullable String only, boolean parallel) {
        public static final Tools NONE = new Tools(List.of(), Choice.AUTO, null, true);
    }

    public enum Choice {
        AUTO,
        NONE,
        REQUIRED;

        /** As OpenAI's two protocols spell it. */
        public static Choice of(Field choice) {
            return switch (choice.node().isObject() ? "required" : choice.textOr("auto")) {
                case "auto" -> AUTO;
                case "none" -> NONE;
                case "required" -> REQUIRED;
                default -> throw choice.untranslatable();
            };
        }
    }

    public record Sampling(
            @Nullable BigDecimal temperature,
            @Nullable BigDecimal topP,
            @Nullable BigDecimal topK,
            @Nullable BigDecimal presencePenalty,
            @Nullable BigDecimal frequencyPenalty,
            @Nullable BigDecimal seed,
            List<String> stop) {
        /** The settings that are given, under the names that OpenAI and Anthropic share. */
        public ObjectNode numbers() {
            ObjectNode numbers = Trees.object();
            Trees.putIfAny(numbers, "temperature", temperature);
            Trees.putIfAny(numbers, "top_p", topP);
            Trees.putIfAny(numbers, "top_k", topK);
            Trees.putIfAny(numbers, "presence_penalty", presencePenalty);
            Trees.putIfAny(numbers, "frequency_penalty", frequencyPenalty);
            return Trees.putIfAny(numbers, "seed", seed);
        }

        /** @param settings the object that has them, in either spelling */
        public static Sampling in(Field settings, Field stop) {
            return new Sampling(
                    settings.get("temperature").decimal(),
                    settings.either("topP").decimal(),
                    settings.either("topK").decimal(),
                    settings.either("presencePenalty").decimal(),
                    settings.either("frequencyPenalty").decimal(),
                    settings.get("seed").decimal(),
                    stop.oneOrMany().stream().map(Field::text).toList());
        }
    }

    /** @param schema null for any JSON object */
    public record OutputFormat(
            @Nullable JsonNode schema, @Nullable String name) {}

    /** The system messages that the conversation starts with. */
    public List<Part> system() {
        return messages.stream()
                .takeWhile(message -> message.speaker() == Message.Speaker.SYSTEM)
                .flatMap(message -> message.parts().stream())
                .toList();
    }

    public List<Message> turns() {
        return messages.stream()
                .dropWhile(message -> message.speaker() == Message.Speaker.SYSTEM)
                .toList();
    }

    public long cacheMarkCount() {
        return Stream.concat(
                        tools.available().stream().map(Tool::cache),
                        messages.stream()
                                .flatMap(message -> message.parts().stream())
                                .map(Part::cache))
                .filter(Objects::nonNull)
                .count();
    }

    /** The limit to send: Bursar's, or else the client's, as far as the model goes. */
    public @Nullable Integer limitFor(Link link, @Nullable Integer bursarsLimit) {
        Integer most = link.route().quirks().maxOutputTokens();
        if (bursarsLimit != null || outputLimit == null || most == null || outputLimit <= most) {
            return bursarsLimit == null ? outputLimit : bursarsLimit;
        }
        link.note("lowered the output limit to the model's " + most);
        return most;
    }
}
