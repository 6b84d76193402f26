package dev.bursar.edge.anthropic;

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
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.Reasoning;
import dev.bursar.edge.wire.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a Messages request into a {@link Prompt}. */
public final class MessagesDecoder {
    private static final Set<String> CARRIED = Set.of(
            "messages",
            "system",
            "tools",
            "tool_choice",
            "max_tokens",
            "stop_sequences",
            "temperature",
            "top_p",
            "top_k",
            "thinking",
            "output_config",
            "output_format",
            "cache_control");
    private static final Set<String> ESSENTIAL = Set.of("mcp_servers", "container");

    private MessagesDecoder() {}

    public static Prompt read(Field root, Link link) {
        Leftovers.check(root, CARRIED, ESSENTIAL, link);
        List<Message> messages =
                new ArrayList<>(List.of(new Message(Message.Speaker.SYSTEM, parts(root.get("system"), link))));
        root.get("messages")
                .items()
                .forEach(message -> messages.add(
                        new Message(Message.speakerOf(message.get("role")), parts(message.get("content"), link))));
        CacheMarks.moveToLast(root, messages.get(messages.size() - 1).parts());
        Field config = root.get("output_config");
        Leftovers.check(config, Set.of("effort", "format"), Set.of(), link);
        Field format = config.get("format").isPresent() ? config.get("format") : root.get("output_format");
        return new Prompt(
                messages,
                tools(root),
                Prompt.Sampling.in(root, root.get("stop_sequences")),
                reasoning(root.get("thinking"), config.get("effort")),
                ChatDecoder.format(format.get("type"), format),
                root.get("max_tokens").positive());
    }

    public static @Nullable Reasoning reasoning(Field thinking, Field effort) {
        return switch (thinking.get("type").textOr("")) {
            case "" -> Reasoning.ofEffort(effort);
            case "disabled" -> new Reasoning(Reasoning.Effort.NONE, null);
            case "enabled", "adaptive" ->
                new Reasoning(
                        Reasoning.Effort.of(effort),
                        thinking.get("budget_tokens").positive());
            default -> throw thinking.get("type").untranslatable();
        };
    }

    private static Prompt.Tools tools(Field root) {
        Field choice = root.get("tool_choice");
        Field type = choice.get("type");
        return new Prompt.Tools(
                root.get("tools").items().stream().map(MessagesDecoder::tool).toList(),
                switch (type.textOr("auto")) {
                    case "auto" -> Prompt.Choice.AUTO;
                    case "none" -> Prompt.Choice.NONE;
                    case "any", "tool" -> Prompt.Choice.REQUIRED;
                    default -> throw type.untranslatable();
                },
                choice.get("name").optionalText(),
                !choice.get("disable_parallel_tool_use").flagOr(false));
    }

    private static Prompt.Tool tool(Field tool) {
        // The others run at Anthropic, or have a schema that only its models know.
        if (!tool.get("type").textOr("custom").equals("custom")) {
            throw tool.get("type").untranslatable();
        }
        return new Prompt.Tool(
                tool.get("name").text(),
                tool.get("description").optionalText(),
                tool.get("input_schema").node(),
                tool.get("strict").flagOr(false),
                CacheMarks.on(tool));
    }

    private static List<Part> parts(Field content, Link link) {
        List<Part> parts = new ArrayList<>();
        for (Field block : content.oneOrMany()) {
            if (block.node().isString()) {
                parts.add(Text.of(block));
                continue;
            }
            if (block.get("type").text().equals("document")) {
                Leftovers.check(block, Set.of("type", "source", "title", "context", "cache_control"), Set.of(), link);
                Optional.ofNullable(block.get("context").optionalText())
                        .ifPresent(context -> parts.add(Text.of(context)));
            }
            parts.add(part(block, link));
        }
        return parts;
    }

    private static Part part(Field block, Link link) {
        Field type = block.get("type");
        Part part = switch (type.text()) {
            case "text" -> Text.of(block.get("text"));
            case "image" -> source(block.get("source"), "image/jpeg", null);
            case "document" ->
                source(
                        block.get("source"),
                        "application/pdf",
                        block.get("title").optionalText());
            case "thinking", "redacted_thinking" -> thinking(block);
            case "tool_use" ->
                Envelopes.callFrom(
                        block.get("id").text(),
                        block.get("name").text(),
                        Objects.toString(block.get("input").object(), "{}"));
            case "tool_result" ->
                CacheMarks.result(
                        Envelopes.plainId(block.get("tool_use_id").text()),
                        parts(block.get("content"), link),
                        block.get("is_error").flagOr(false),
                        block);
            default -> throw type.untranslatable();
        };
        return part instanceof ToolResult ? part : part.withCache(CacheMarks.on(block));
    }

    private static Part source(Field source, String usualType, @Nullable String title) {
        return switch (source.get("type").text()) {
            case "base64" ->
                Media.inline(source.get("media_type").text(), source.get("data").text(), title);
            case "url" -> Media.fromUrl(source.get("url"), usualType, title);
            case "text" ->
                Text.of((title == null ? "" : title + "\n\n")
                        + source.get("data").text());
            default -> throw source.get("type").untranslatable();
        };
    }

    public static Thinking thinking(Field block) {
        if (block.get("data").isPresent()) {
            return new Thinking("", Signer.ANTHROPIC_REDACTED, block.get("data").text());
        }
        String text = block.get("thinking").textOr("");
        String signature = block.get("signature").textOr("");
        if (signature.isEmpty() || signature.startsWith(Envelopes.MARK)) {
            return Envelopes.open(signature).stream()
                    .findFirst()
                    .orElse(Thinking.unsigned(""))
                    .withText(text);
        }
        return new Thinking(text, Signer.ANTHROPIC, signature);
    }
}
