package dev.bursar.edge.bedrock;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.anthropic.CacheMarks;
import dev.bursar.edge.anthropic.ClaudeSettings;
import dev.bursar.edge.anthropic.MessagesEncoder;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.ProviderCodec;
import dev.bursar.edge.wire.Trees;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes a {@link Prompt} as a request to Bedrock's Converse API. */
public final class ConverseEncoder implements ProviderCodec {
    private static final Map<String, String> DOCUMENT_FORMATS = Map.of(
            "application/pdf", "pdf",
            "application/msword", "doc",
            "application/vnd.openxmlformats-officedocument.wordprocessingml.document", "docx",
            "application/vnd.ms-excel", "xls",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx");

    private int documents;

    @Override
    public AnswerReader reader(Link link, AnswerSink sink) {
        return new ConverseReader(link, sink);
    }

    @Override
    public Draft write(Prompt prompt, Link link, boolean streamed) {
        ObjectNode body = Trees.object();
        CacheMarks.Allowance marks = new CacheMarks.Allowance(prompt, link);
        addTools(body, prompt, marks, link);
        MessagesEncoder.addConversation(body, prompt, link, parts -> blocks(parts, marks, link));
        Prompt.OutputFormat format = prompt.format();
        if (format != null && format.schema() != null) {
            body.putObject("outputConfig")
                    .putObject("textFormat")
                    .put("type", "json_schema")
                    .putObject("structure")
                    .putObject("jsonSchema")
                    .put("name", requireNonNullElse(format.name(), "response"))
                    .put(
                            "schema",
                            ClaudeSettings.strictSchema(format.schema(), link).toString());
        }
        return limit -> {
            addSettings(body, prompt, link, ClaudeSettings.outputLimit(prompt, link, limit));
            return new Outbound(streamed ? "/converse-stream" : "/converse", Trees.bytesOf(body));
        };
    }

    private static void addSettings(ObjectNode body, Prompt prompt, Link link, int limit) {
        ObjectNode settings = ClaudeSettings.of(prompt, link, limit);
        ObjectNode config = body.putObject("inferenceConfig").put("maxTokens", limit);
        Trees.putIfAny(config, "temperature", settings.remove("temperature"));
        Trees.putIfAny(config, "topP", settings.remove("top_p"));
        Trees.putIfAny(config, "stopSequences", prompt.sampling().stop());
        // What is left is not Converse's, but the model's own.
        if (!link.route().upstreamModel().contains("claude")) {
            settings.propertyNames().forEach(name -> link.note("dropped " + name));
        } else if (!settings.isEmpty()) {
            body.set("additionalModelRequestFields", settings);
        }
    }

    private static void addTools(ObjectNode body, Prompt prompt, CacheMarks.Allowance marks, Link link) {
        Prompt.Tools tools = prompt.tools();
        boolean usedTools = prompt.messages().stream()
                .anyMatch(message -> !message.only(ToolCall.class).isEmpty());
        // Converse cannot forbid the tools that it is told of, and must be told of them if the conversation used any.
        if (tools.available().isEmpty() || tools.choice() == Prompt.Choice.NONE) {
            if (usedTools) {
                throw link.cannotServe("A conversation with tool calls but with no tool to call");
            }
            return;
        }
        ObjectNode config = body.putObject("toolConfig");
        ArrayNode specs = config.putArray("tools");
        for (Prompt.Tool tool : tools.available()) {
            String description = requireNonNullElse(tool.description(), "");
            Trees.putIfAny(
                            specs.addObject().putObject("toolSpec").put("name", tool.name()),
                            "description",
                            description.isEmpty() ? null : description)
                    .putObject("inputSchema")
                    .set("json", tool.parameters());
            marks.next(tool.cache(), "default")
                    .ifPresent(mark -> specs.addObject().set("cachePoint", mark));
        }
        if (tools.choice() == Prompt.Choice.REQUIRED) {
            Trees.putIfAny(
                    config.putObject("toolChoice").putObject(tools.only() == null ? "any" : "tool"),
                    "name",
                    tools.only());
        }
        if (!tools.parallel()) {
            link.note("dropped the ban on parallel tool calls");
        }
    }

    private ArrayNode blocks(List<Part> parts, CacheMarks.Allowance marks, Link link) {
        ArrayNode blocks = Trees.NODES.arrayNode();
        for (Part part : parts) {
            if (part instanceof Thinking thinking && !thinking.isClaudes()) {
                ProviderCodec.noteDroppedReasoning(link);
            } else if (!(part instanceof Text text && text.isBlank())) {
                fill(blocks.addObject(), part, marks, link);
                marks.next(part.cache(), "default")
                        .ifPresent(mark -> blocks.addObject().set("cachePoint", mark));
            }
        }
        return blocks;
    }

    private void fill(ObjectNode block, Part part, CacheMarks.Allowance marks, Link link) {
        if (part instanceof Text text) {
            block.set("text", text.json());
        } else if (part instanceof ToolCall call) {
            block.putObject("toolUse")
                    .put("toolUseId", call.id())
                    .put("name", call.name())
                    .set("input", call.argumentsObject());
        } else if (part instanceof ToolResult result) {
            ObjectNode written = block.putObject("toolResult")
                    .put("toolUseId", result.callId())
                    .set("content", blocks(result.content(), marks, link));
            Trees.putIfAny(written, "status", result.isError() ? "error" : null);
        } else if (part instanceof Thinking thinking && thinking.signer() == Signer.ANTHROPIC_REDACTED) {
            block.putObject("reasoningContent").put("redactedContent", thinking.signature());
        } else if (part instanceof Thinking thinking) {
            block.putObject("reasoningContent")
                    .putObject("reasoningText")
                    .put("text", thinking.text())
                    .put("signature", thinking.signature());
        } else {
            fillMedia(block, (Media) part, link);
        }
    }

    private void fillMedia(ObjectNode block, Media media, Link link) {
        String format = media.is("image") || media.is("video")
                ? media.subtype().replace("jpg", "jpeg")
                : DOCUMENT_FORMATS.get(media.mimeType());
        if (format == null || media.isUrl()) {
            throw link.cannotServe(media.description());
        }
        ObjectNode written = block.putObject(media.is("image") ? "image" : media.is("video") ? "video" : "document")
                .put("format", format);
        written.putObject("source").put("bytes", media.content());
        if (block.has("document")) {
            // Names must be unique, and may have little besides letters and digits.
            documents++;
            written.put(
                    "name",
                    requireNonNullElse(media.name(), "document").replaceAll("[^a-zA-Z0-9]+", "-") + "-" + documents);
        }
    }
}
