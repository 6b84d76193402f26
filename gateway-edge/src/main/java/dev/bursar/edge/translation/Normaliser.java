package dev.bursar.edge.translation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Brings a conversation into the form that the strictest provider wants: turns alternate, results come first and in
 * the order of their calls, no text is empty, and ids and names are portable and unique.
 */
final class Normaliser {
    private final Link link;
    private final ToolNames names;
    private final Set<String> usedIds = new HashSet<>();
    /** For each of the client's ids, the calls that have no result yet. Some providers use one id again and again. */
    private final Map<String, Deque<String>> unanswered = new HashMap<>();

    private final Map<String, Integer> callOrder = new HashMap<>();

    Normaliser(Link link, ToolNames names) {
        this.link = link;
        this.names = names;
    }

    Prompt normalise(Prompt prompt) {
        List<Message> messages = new ArrayList<>();
        for (Message message : prompt.messages()) {
            append(messages, message);
        }
        messages.forEach(message -> message.parts().sort(Comparator.comparingInt(this::placeOf)));
        Prompt.Tools tools = prompt.tools();
        List<Prompt.Tool> renamed = tools.available().stream()
                .map(tool -> new Prompt.Tool(
                        names.forProvider(tool.name()),
                        tool.description(),
                        tool.parameters(),
                        tool.strict(),
                        tool.cache()))
                .toList();
        if (names.anyRenamed()) {
            link.note("renamed tools whose names the provider refuses");
        }
        Prompt.Tools portable = new Prompt.Tools(
                renamed,
                tools.choice(),
                tools.only() == null ? null : names.forProvider(tools.only()),
                tools.parallel());
        return new Prompt(
                messages,
                renamed.isEmpty() ? Prompt.Tools.NONE : portable,
                prompt.sampling(),
                reasoningFor(prompt),
                prompt.format(),
                prompt.outputLimit());
    }

    private @Nullable Reasoning reasoningFor(Prompt prompt) {
        if (prompt.reasoning() != null && link.route().quirks().thinking() == Quirks.ThinkingStyle.NONE) {
            link.note("dropped the reasoning settings, as the model does not reason");
            return null;
        }
        return prompt.reasoning();
    }

    private void append(List<Message> messages, Message message) {
        List<Part> parts = message.parts().stream()
                .filter(part -> !isEmptyText(part))
                .map(this::portable)
                .toList();
        if (parts.isEmpty()) {
            return;
        }
        Message last = messages.isEmpty() ? null : messages.get(messages.size() - 1);
        Message.Speaker speaker = message.speaker();
        boolean lateSystem =
                speaker == Message.Speaker.SYSTEM && last != null && last.speaker() != Message.Speaker.SYSTEM;
        if (lateSystem) {
            // Moving it to the start would change when it applies, and spoil the provider's cache.
            link.note("sent a system message in mid-conversation as the user's");
            speaker = Message.Speaker.USER;
        }
        if (last != null && last.speaker() == speaker) {
            last.parts().addAll(parts);
        } else {
            messages.add(new Message(speaker, new ArrayList<>(parts)));
        }
    }

    private static boolean isEmptyText(Part part) {
        return part instanceof Text text && text.isEmpty();
    }

    private Part portable(Part part) {
        if (part instanceof ToolCall call) {
            String id = newId(call.id());
            unanswered.computeIfAbsent(call.id(), key -> new ArrayDeque<>()).add(id);
            callOrder.put(id, callOrder.size());
            return new ToolCall(
                    id,
                    names.forProvider(call.name()),
                    call.arguments().isBlank() ? "{}" : call.arguments(),
                    call.signature(),
                    call.cache());
        }
        if (part instanceof ToolResult result) {
            String id =
                    unanswered.getOrDefault(result.callId(), new ArrayDeque<>()).poll();
            if (id == null) {
                throw new Refusal(
                        ErrorCode.INVALID_REQUEST,
                        "The tool result " + JsonFaults.abbreviate(result.callId()) + " answers no earlier tool call.");
            }
            return new ToolResult(
                    id,
                    result.content().stream()
                            .filter(inner -> !isEmptyText(inner))
                            .map(this::portable)
                            .toList(),
                    result.isError(),
                    result.cache());
        }
        return part instanceof Media media && media.is("text") && !media.isUrl() ? asText(media) : part;
    }

    private static Part asText(Media document) {
        try {
            return new Text(new String(Base64.getMimeDecoder().decode(document.content()), UTF_8), document.cache());
        } catch (IllegalArgumentException notBase64) {
            throw new Refusal(ErrorCode.INVALID_REQUEST, "A text document is not valid base64.");
        }
    }

    private String newId(String clientsId) {
        String id = Envelopes.portableId(clientsId);
        if (link.route().has(Trait.SHORT_TOOL_IDS) && !id.matches("[a-zA-Z0-9]{9}")) {
            id = Envelopes.digest(id, 9);
        }
        while (!usedIds.add(id)) {
            id = Envelopes.digest(id + usedIds.size(), 9);
        }
        if (!id.equals(clientsId)) {
            link.note("rewrote tool call ids");
        }
        return id;
    }

    private int placeOf(Part part) {
        return part instanceof ToolResult result ? callOrder.getOrDefault(result.callId(), 0) : Integer.MAX_VALUE;
    }
}
