package dev.bursar.edge.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.wire.Trees;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A conversation as the conventions' JSON. Files are named but not included, and a long conversation keeps its latest messages. */
final class GenAiMessages {
    private static final int LONGEST_TEXT = 16_000;
    private static final int LONGEST_ATTRIBUTE = 64_000;

    private GenAiMessages() {}

    /** By attribute. */
    static Map<String, String> of(Optional<Prompt> prompt, Transcript.Answer answer) {
        Map<String, List<ObjectNode>> lists = new LinkedHashMap<>();
        prompt.ifPresent(given -> {
            lists.put(
                    "gen_ai.system_instructions",
                    given.system().stream().map(GenAiMessages::partOf).toList());
            lists.put(
                    "gen_ai.input.messages",
                    given.turns().stream().map(GenAiMessages::messageOf).toList());
            lists.put(
                    "gen_ai.tool.definitions",
                    given.tools().available().stream()
                            .map(tool -> Trees.putIfAny(
                                            Trees.typed("function").put("name", tool.name()),
                                            "description",
                                            tool.description())
                                    .set("parameters", tool.parameters()))
                            .toList());
        });
        if (!answer.parts().isEmpty()) {
            lists.put(
                    "gen_ai.output.messages",
                    List.of(messageOf(new Message(Message.Speaker.ASSISTANT, answer.parts()))
                            .put("finish_reason", requireNonNullElse(answer.finishReason(), "unknown"))));
        }
        lists.values().removeIf(List::isEmpty);
        return lists.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, list -> latestThatFit(list.getValue())));
    }

    private static String latestThatFit(List<ObjectNode> items) {
        Deque<String> kept = new ArrayDeque<>();
        int length = 0;
        for (int index = items.size() - 1; index >= 0 && length <= LONGEST_ATTRIBUTE; index--) {
            String json = new String(Trees.bytesOf(items.get(index)), UTF_8);
            length += json.length();
            if (length <= LONGEST_ATTRIBUTE) {
                kept.addFirst(json);
            }
        }
        return "[" + String.join(",", kept) + "]";
    }

    private static ObjectNode messageOf(Message message) {
        boolean results = !message.parts().isEmpty()
                && message.only(Part.ToolResult.class).size() == message.parts().size();
        ObjectNode json = Trees.object()
                .put("role", results ? "tool" : message.speaker().name().toLowerCase(Locale.ROOT));
        ArrayNode parts = json.putArray("parts");
        int length = 0;
        for (Part part : message.parts()) {
            ObjectNode shown = partOf(part);
            length += Trees.bytesOf(shown).length;
            if (parts.isEmpty() || length < LONGEST_ATTRIBUTE - LONGEST_TEXT) {
                parts.add(shown);
            }
        }
        return json;
    }

    private static ObjectNode partOf(Part part) {
        if (part instanceof Part.Text text) {
            return Trees.typed("text").put("content", shortened(text.text()));
        }
        if (part instanceof Part.Thinking thinking) {
            return Trees.typed("reasoning").put("content", shortened(thinking.text()));
        }
        if (part instanceof Part.ToolCall call) {
            return Trees.typed("tool_call")
                    .put("id", call.id())
                    .put("name", call.name())
                    .set(
                            "arguments",
                            call.arguments().length() <= LONGEST_TEXT
                                    ? call.argumentsObject()
                                    : Trees.NODES.stringNode(shortened(call.arguments())));
        }
        if (part instanceof Part.ToolResult result) {
            return Trees.typed("tool_call_response")
                    .put("id", result.callId())
                    .put("response", shortened(result.text()));
        }
        Part.Media media = (Part.Media) part;
        return Trees.typed(Stream.of("image", "audio")
                        .filter(media::is)
                        .findFirst()
                        .orElse("file"))
                .put("mime_type", media.mimeType());
    }

    private static String shortened(String text) {
        return text.length() <= LONGEST_TEXT
                ? text
                : text.substring(0, text.offsetByCodePoints(LONGEST_TEXT + 1, -1)) + "…";
    }
}
