package dev.bursar.edge.responses;

import dev.bursar.edge.openai.ChatDecoder;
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
import dev.bursar.edge.wire.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads a Responses request, whose input already has its earlier turns, into a {@link Prompt}. */
public final class ResponsesDecoder {
    private static final Set<String> CARRIED = Set.of(
            "input",
            "instructions",
            "tools",
            "tool_choice",
            "parallel_tool_calls",
            "max_output_tokens",
            "temperature",
            "top_p",
            "reasoning",
            "text",
            "store",
            "previous_response_id",
            "include",
            "metadata");
    private static final Set<String> ESSENTIAL = Set.of("prompt", "top_logprobs");

    private ResponsesDecoder() {}

    public static Prompt read(Field root, ResponsesTools tools, Link link) {
        Leftovers.check(root, CARRIED, ESSENTIAL, link);
        Leftovers.check(root.get("text"), Set.of("format"), Set.of(), link);
        List<Message> messages =
                new ArrayList<>(List.of(new Message(Message.Speaker.SYSTEM, parts(root.get("instructions"), link))));
        root.get("input").items().forEach(item -> messages.add(message(item, link)));
        Field choice = root.get("tool_choice");
        if (choice.node().isObject() && !choice.get("name").isPresent()) {
            throw choice.get("type").untranslatable();
        }
        Field format = root.get("text").get("format");
        return new Prompt(
                messages,
                new Prompt.Tools(
                        tools.functions(),
                        Prompt.Choice.of(choice),
                        choice.node().isObject() ? nameOf(choice) : null,
                        root.get("parallel_tool_calls").flagOr(true)),
                Prompt.Sampling.in(root, Field.absent("stop")),
                Reasoning.ofEffort(root.get("reasoning").get("effort")),
                ChatDecoder.format(format.get("type"), format),
                root.get("max_output_tokens").positive());
    }

    private static Message message(Field item, Link link) {
        Field type = item.get("type");
        return switch (type.textOr("message")) {
            case "message" -> new Message(Message.speakerOf(item.get("role")), parts(item.get("content"), link));
            case "function_call" ->
                assistant(List.of(call(item, item.get("arguments").textOr(""))));
            case "custom_tool_call" ->
                assistant(List.of(
                        call(item, ResponsesTools.argumentsFor(item.get("input").textOr("")))));
            case "function_call_output", "custom_tool_call_output" ->
                new Message(
                        Message.Speaker.USER,
                        List.of(new ToolResult(
                                Envelopes.plainId(item.get("call_id").text()),
                                parts(item.get("output"), link),
                                false,
                                null)));
            case "reasoning" -> assistant(List.copyOf(reasoning(item)));
            case "additional_tools" -> assistant(List.of());
            case "web_search_call" -> {
                link.note("dropped the record of an earlier web search");
                yield assistant(List.of());
            }
            default -> throw type.untranslatable();
        };
    }

    private static Message assistant(List<Part> parts) {
        return new Message(Message.Speaker.ASSISTANT, parts);
    }

    private static ToolCall call(Field item, String arguments) {
        return Envelopes.callFrom(item.get("call_id").text(), nameOf(item), arguments);
    }

    private static String nameOf(Field holder) {
        return ResponsesTools.flatName(
                holder.get("namespace").optionalText(), holder.get("name").text());
    }

    private static List<Thinking> reasoning(Field item) {
        String opaque = item.get("encrypted_content").textOr("");
        if (opaque.startsWith(Envelopes.MARK)) {
            return Envelopes.open(opaque);
        }
        String summary = item.get("summary").items().stream()
                .map(part -> part.get("text").textOr(""))
                .collect(Collectors.joining("\n\n"));
        return List.of(new Thinking(summary, opaque.isEmpty() ? Signer.NONE : Signer.OPENAI, opaque));
    }

    private static List<Part> parts(Field content, Link link) {
        return content.oneOrMany().stream()
                .map(part -> part.node().isString() ? Text.of(part) : part(part, link))
                .toList();
    }

    private static Part part(Field part, Link link) {
        Field type = part.get("type");
        if (part.get("file_id").isPresent()) {
            throw part.get("file_id").untranslatable();
        }
        if (!part.get("detail").textOr("auto").equals("auto")) {
            link.note("dropped an image's detail");
        }
        return switch (type.text()) {
            case "input_text", "output_text" -> Text.of(part.get("text"));
            case "refusal" -> Text.of(part.get("refusal").text());
            case "input_image" -> Media.fromUrl(part.get("image_url"), "image/jpeg", null);
            case "input_file" -> ChatDecoder.file(part);
            default -> throw type.untranslatable();
        };
    }
}
