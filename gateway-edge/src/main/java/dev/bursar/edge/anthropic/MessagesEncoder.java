package dev.bursar.edge.anthropic;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.ProviderCodec;
import dev.bursar.edge.translation.Schemas;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.json.JsonFaults;
import java.util.List;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes a {@link Prompt} as a Messages request. */
public final class MessagesEncoder implements ProviderCodec {
    /** Puts the model where this host wants it, and returns the action. Vertex AI has it in the URL. */
    static String address(ObjectNode body, Link link, boolean streamed) {
        if (link.route().provider().api() != Provider.Api.VERTEX) {
            body.put("model", link.route().upstreamModel());
            return "/messages";
        }
        body.put("anthropic_version", "vertex-2023-10-16");
        return streamed ? ":streamRawPredict" : ":rawPredict";
    }

    @Override
    public AnswerReader reader(Link link, AnswerSink sink) {
        return new MessagesReader(link, sink);
    }

    @Override
    public Draft write(Prompt prompt, Link link, boolean streamed) {
        ObjectNode body = Trees.object();
        String action = address(body, link, streamed);
        CacheMarks.Allowance marks = new CacheMarks.Allowance(prompt, link);
        addTools(body, prompt.tools(), marks, link);
        addConversation(body, prompt, link, parts -> blocks(parts, marks, link));
        if (prompt.sampling().stop().stream().anyMatch(String::isBlank)) {
            throw link.cannotServe("A stop sequence that is only white space");
        }
        Trees.putIfAny(body, "stop_sequences", prompt.sampling().stop());
        Trees.putIfAny(body, "stream", streamed ? true : null);
        JsonNode wanted = prompt.format() == null ? null : prompt.format().schema();
        JsonNode schema = wanted == null ? null : ClaudeSettings.strictSchema(wanted, link);
        return bursarsLimit -> {
            int limit = ClaudeSettings.outputLimit(prompt, link, bursarsLimit);
            body.put("max_tokens", limit).setAll(ClaudeSettings.of(prompt, link, limit));
            if (schema != null) {
                body.withObjectProperty("output_config")
                        .set("format", Trees.typed("json_schema").set("schema", schema));
            }
            return new Outbound(action, Trees.bytesOf(body));
        };
    }

    /** Bedrock lays a conversation out in the same way, with other blocks. */
    public static void addConversation(
            ObjectNode body, Prompt prompt, Link link, Function<List<Part>, ArrayNode> blocks) {
        Trees.putIfAny(body, "system", blocks.apply(ClaudeSettings.system(prompt, link)));
        ArrayNode messages = body.putArray("messages");
        for (Message message : prompt.turns()) {
            ArrayNode content = blocks.apply(message.parts());
            if (!content.isEmpty()) {
                messages.addObject()
                        .put("role", message.speaker() == Message.Speaker.USER ? "user" : "assistant")
                        .set("content", content);
            }
        }
    }

    private static void addTools(ObjectNode body, Prompt.Tools tools, CacheMarks.Allowance marks, Link link) {
        for (Prompt.Tool tool : tools.available()) {
            ObjectNode written = Trees.putIfAny(
                    body.withArrayProperty("tools").addObject().put("name", tool.name()),
                    "description",
                    tool.description());
            boolean strict = tool.strict() && !Schemas.isRecursive(tool.parameters());
            ObjectNode schema =
                    (ObjectNode) (strict ? ClaudeSettings.strictSchema(tool.parameters(), link) : tool.parameters());
            schema.putIfAbsent("type", Trees.NODES.stringNode("object"));
            Trees.putIfAny(written.set("input_schema", schema), "strict", strict ? true : null);
            marks.next(tool.cache(), "ephemeral").ifPresent(mark -> written.set("cache_control", mark));
        }
        ObjectNode choice = switch (tools.choice()) {
            case AUTO -> Trees.typed("auto");
            case NONE -> Trees.typed("none");
            case REQUIRED ->
                tools.only() == null ? Trees.typed("any") : Trees.typed("tool").put("name", tools.only());
        };
        if (!tools.parallel() && tools.choice() != Prompt.Choice.NONE) {
            body.set("tool_choice", choice.put("disable_parallel_tool_use", true));
        } else if (tools.choice() != Prompt.Choice.AUTO) {
            body.set("tool_choice", choice);
        }
    }

    private static ArrayNode blocks(List<Part> parts, CacheMarks.Allowance marks, Link link) {
        ArrayNode blocks = Trees.NODES.arrayNode();
        for (Part part : parts) {
            if (part instanceof Thinking thinking && !thinking.isClaudes()) {
                ProviderCodec.noteDroppedReasoning(link);
            } else if (!(part instanceof Text text && text.isBlank())) {
                ObjectNode block = block(part, marks, link);
                marks.next(part.cache(), "ephemeral").ifPresent(mark -> block.set("cache_control", mark));
                blocks.add(block);
            }
        }
        return blocks;
    }

    private static ObjectNode block(Part part, CacheMarks.Allowance marks, Link link) {
        if (part instanceof ToolResult result) {
            ObjectNode block = Trees.putIfAny(
                    Trees.typed("tool_result").put("tool_use_id", result.callId()),
                    "content",
                    blocks(result.content(), marks, link));
            return result.isError() ? block.put("is_error", true) : block;
        }
        if (part instanceof Media media) {
            return media(media, link);
        }
        ObjectNode block = MessagesWriter.block(part);
        return part instanceof ToolCall call ? block.put("id", call.id()) : block;
    }

    private static ObjectNode media(Media media, Link link) {
        if ((!media.is("image") && !media.mimeType().equals("application/pdf"))
                || (media.isUrl() && !media.content().startsWith("http"))) {
            throw link.cannotServe("A file of type " + JsonFaults.abbreviate(media.mimeType()));
        }
        ObjectNode source = media.isUrl()
                ? Trees.typed("url").put("url", media.content())
                : Trees.typed("base64")
                        .put("media_type", media.mimeType().replace("image/jpg", "image/jpeg"))
                        .put("data", media.content());
        return media.is("image")
                ? Trees.typed("image").set("source", source)
                : Trees.putIfAny(Trees.typed("document").set("source", source), "title", media.name());
    }
}
