package dev.bursar.edge.openai;

import dev.bursar.edge.anthropic.CacheMarks;
import dev.bursar.edge.anthropic.MessagesDecoder;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Leftovers;
import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.Reasoning;
import dev.bursar.edge.wire.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Reads a chat completions request into a {@link Prompt}. */
public final class ChatDecoder {
    private static final Set<String> CARRIED = Set.of(
            "messages",
            "prompt",
            "tools",
            "tool_choice",
            "parallel_tool_calls",
            "max_tokens",
            "max_completion_tokens",
            "n",
            "best_of",
            "stop",
            "seed",
            "temperature",
            "top_p",
            "top_k",
            "presence_penalty",
            "frequency_penalty",
            "reasoning_effort",
            "thinking",
            "response_format",
            "stream_options");
    private static final Set<String> ESSENTIAL = Set.of(
            "logprobs",
            "logit_bias",
            "audio",
            "modalities",
            "functions",
            "function_call",
            "web_search_options",
            "suffix",
            "echo");
    private static final Set<String> MESSAGE_FIELDS = Set.of(
            "role",
            "content",
            "refusal",
            "tool_calls",
            "tool_call_id",
            "reasoning_content",
            ChatWriter.THINKING_BLOCKS,
            "cache_control");

    private ChatDecoder() {}

    public static Prompt read(Field root, @Nullable Integer outputLimit, Link link) {
        List<Message> messages = root.get("messages").items().stream()
                .map(message -> message(message, link))
                .toList();
        return prompt(root, messages, outputLimit, link);
    }

    public static Prompt readLegacy(Field root, @Nullable Integer outputLimit, Link link) {
        List<Field> prompts = root.get("prompt").oneOrMany();
        if (prompts.size() != 1 || !prompts.get(0).node().isString()) {
            throw root.get("prompt").untranslatable();
        }
        link.note("sent the prompt as a user's message");
        return prompt(
                root,
                List.of(new Message(
                        Message.Speaker.USER, List.of(Text.of(prompts.get(0).text())))),
                outputLimit,
                link);
    }

    private static Prompt prompt(Field root, List<Message> messages, @Nullable Integer outputLimit, Link link) {
        Leftovers.check(root, CARRIED, ESSENTIAL, link);
        Leftovers.requireOneAnswer(root.get("n"));
        Leftovers.requireOneAnswer(root.get("best_of"));
        Field choice = root.get("tool_choice");
        Prompt.Tools tools = new Prompt.Tools(
                root.get("tools").items().stream().map(ChatDecoder::tool).toList(),
                Prompt.Choice.of(choice),
                choice.node().isObject()
                        ? ofType(choice, "function").get("name").text()
                        : null,
                root.get("parallel_tool_calls").flagOr(true));
        Field format = root.get("response_format");
        Field effort = root.get("reasoning_effort");
        return new Prompt(
                messages,
                tools,
                Prompt.Sampling.in(root, root.get("stop")),
                root.get("thinking").isPresent()
                        ? MessagesDecoder.reasoning(root.get("thinking"), effort)
                        : Reasoning.ofEffort(effort),
                format(format.get("type"), format.get("json_schema")),
                outputLimit);
    }

    /** @param details the object that has the schema and its name */
    public static Prompt.@Nullable OutputFormat format(Field type, Field details) {
        return switch (type.textOr("text")) {
            case "text" -> null;
            case "json_object" -> new Prompt.OutputFormat(null, null);
            case "json_schema" ->
                new Prompt.OutputFormat(
                        describedSchema(details), details.get("name").optionalText());
            default -> throw type.untranslatable();
        };
    }

    /** Only OpenAI has a description beside the schema. */
    private static @Nullable ObjectNode describedSchema(Field details) {
        ObjectNode schema = details.get("schema").object();
        String description = details.get("description").optionalText();
        return schema == null || description == null
                ? schema
                : schema.deepCopy()
                        .put(
                                "description",
                                (description + "\n\n"
                                                + schema.path("description").asString(""))
                                        .strip());
    }

    private static Prompt.Tool tool(Field tool) {
        Field function = ofType(tool, "function");
        return new Prompt.Tool(
                function.get("name").text(),
                function.get("description").optionalText(),
                function.get("parameters").node(),
                function.get("strict").flagOr(false),
                CacheMarks.on(tool.get("cache_control").isPresent() ? tool : function));
    }

    private static Field ofType(Field typed, String type) {
        if (!typed.get("type").textOr(type).equals(type)) {
            throw typed.get("type").untranslatable();
        }
        return typed.get(type);
    }

    private static Message message(Field message, Link link) {
        Leftovers.check(message, MESSAGE_FIELDS, Set.of("audio", "function_call"), link);
        List<Part> parts = new ArrayList<>(reasoning(message));
        message.get("content").oneOrMany().forEach(part -> parts.add(part(part, link)));
        if (message.get("role").text().equals("tool")) {
            String callId = Envelopes.plainId(message.get("tool_call_id").text());
            return new Message(Message.Speaker.USER, List.of(CacheMarks.result(callId, parts, false, message)));
        }
        Optional.ofNullable(message.get("refusal").optionalText()).ifPresent(refusal -> parts.add(Text.of(refusal)));
        message.get("tool_calls").items().forEach(call -> parts.add(call(call)));
        CacheMarks.moveToLast(message, parts);
        return new Message(Message.speakerOf(message.get("role")), parts);
    }

    private static List<Part> reasoning(Field message) {
        Field blocks = message.get(ChatWriter.THINKING_BLOCKS);
        if (blocks.isPresent()) {
            return blocks.items().stream().<Part>map(MessagesDecoder::thinking).toList();
        }
        String text = message.get("reasoning_content").textOr("");
        return text.isEmpty() ? List.of() : List.of(Thinking.unsigned(text));
    }

    private static Part call(Field call) {
        Field function = ofType(call, "function");
        ToolCall read = Envelopes.callFrom(
                call.get("id").text(),
                function.get("name").text(),
                function.get("arguments").textOr(""));
        String signature = call.node().at(ChatReader.GEMINI_SIGNATURE).stringValue(read.signature());
        return new ToolCall(read.id(), read.name(), read.arguments(), signature, CacheMarks.on(call));
    }

    private static Part part(Field part, Link link) {
        if (part.node().isString()) {
            return Text.of(part);
        }
        Field type = part.get("type");
        Field value = part.get(type.text());
        Part read = switch (type.text()) {
            case "text", "refusal" -> Text.of(value);
            case "image_url" -> image(value, link);
            case "input_audio" ->
                Media.inline(
                        "audio/" + value.get("format").text(), value.get("data").text(), null);
            case "file" -> file(value);
            default -> throw type.untranslatable();
        };
        return read.withCache(CacheMarks.on(part));
    }

    private static Media image(Field image, Link link) {
        if (!image.node().path("detail").stringValue("auto").equals("auto")) {
            link.note("dropped an image's detail");
        }
        return Media.fromUrl(image.node().isString() ? image : image.get("url"), "image/jpeg", null);
    }

    /** A file's id means nothing to another provider. */
    public static Media file(Field file) {
        if (file.get("file_id").isPresent()) {
            throw file.get("file_id").untranslatable();
        }
        String name = file.get("filename").optionalText();
        Field data = file.get("file_data");
        if (data.isPresent() && !data.text().startsWith("data:")) {
            return Media.inline("application/pdf", data.text(), name);
        }
        return Media.fromUrl(file.get("file_url").isPresent() ? file.get("file_url") : data, "application/pdf", name);
    }
}
