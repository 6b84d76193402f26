package dev.bursar.edge.openai;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Message;
import dev.bursar.edge.translation.Part;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.ProviderCodec;
import dev.bursar.edge.translation.Reasoning;
import dev.bursar.edge.translation.Schemas;
import dev.bursar.edge.wire.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes a {@link Prompt} as a chat completions request. */
public final class ChatEncoder implements ProviderCodec {
    private static final int MAX_STOP_STRINGS = 4;

    static String outputLimitField(Link link) {
        return link.route().has(Trait.MAX_COMPLETION_TOKENS) ? "max_completion_tokens" : "max_tokens";
    }

    @Override
    public AnswerReader reader(Link link, AnswerSink sink) {
        return new ChatReader(link, sink, 1);
    }

    @Override
    public Draft write(Prompt prompt, Link link, boolean streamed) {
        ObjectNode body = Trees.object().put("model", link.route().upstreamModel());
        ArrayNode messages = body.putArray("messages");
        if (lacksWordForJsonMode(prompt)) {
            add(messages, new Message(Message.Speaker.SYSTEM, List.of(Text.of(ProviderCodec.askForJson(link)))), link);
        }
        prompt.messages().forEach(message -> add(messages, message, link));
        ProviderCodec.noteDroppedCacheMarks(prompt, link);
        addTools(body, prompt.tools());
        addSettings(body, prompt, link);
        if (streamed) {
            body.put("stream", true);
        }
        if (streamed && !link.route().has(Trait.NO_STREAM_OPTIONS)) {
            body.putObject("stream_options").put("include_usage", true);
        }
        return limit -> new Outbound(
                ChatRequest.ACTION,
                Trees.bytesOf(Trees.putIfAny(body, outputLimitField(link), prompt.limitFor(link, limit))));
    }

    /** OpenAI refuses its JSON mode unless a message has that word. */
    private static boolean lacksWordForJsonMode(Prompt prompt) {
        return prompt.format() != null
                && prompt.format().schema() == null
                && prompt.messages().stream()
                        .flatMap(message -> message.only(Text.class).stream())
                        .noneMatch(text -> text.text().toLowerCase(Locale.ROOT).contains("json"));
    }

    private static void addReasoning(ObjectNode body, Prompt prompt, Link link) {
        Reasoning.Effort effort =
                prompt.reasoning() == null ? null : prompt.reasoning().asEffort();
        if (body.has("tools") && link.route().has(Trait.NO_REASONING_WITH_TOOLS)) {
            link.note("turned reasoning off, which the model needs for tools in chat completions");
            body.put("reasoning_effort", "none");
        } else if (effort == Reasoning.Effort.NONE) {
            link.note("left reasoning at the model's default, as not every model can turn it off");
        } else if (effort != null) {
            // Only these three are taken by every model that reasons.
            body.put(
                    "reasoning_effort",
                    effort.within(Reasoning.Effort.LOW, Reasoning.Effort.HIGH).wireName());
        }
    }

    private static void addSettings(ObjectNode body, Prompt prompt, Link link) {
        Trees.putIfAny(
                body.setAll(prompt.sampling().numbers()),
                "stop",
                prompt.sampling().stop());
        body.remove(link.refusedSettings(body::has));
        if (body.remove("top_k") != null) {
            link.note("dropped top_k");
        }
        if (body.path("stop").size() > MAX_STOP_STRINGS) {
            throw link.cannotServe("More than " + MAX_STOP_STRINGS + " stop sequences");
        }
        addReasoning(body, prompt, link);
        Prompt.OutputFormat format = prompt.format();
        if (format != null) {
            body.set("response_format", format(format));
        }
    }

    private static ObjectNode format(Prompt.OutputFormat format) {
        JsonNode schema = format.schema();
        if (schema == null) {
            return Trees.typed("json_object");
        }
        JsonNode closed = Schemas.closed(schema);
        boolean strict = Schemas.isStrict(closed);
        return Trees.typed("json_schema")
                .set(
                        "json_schema",
                        Trees.object()
                                .put("name", requireNonNullElse(format.name(), "response"))
                                .put("strict", strict)
                                .set("schema", strict ? closed : schema));
    }

    private static void addTools(ObjectNode body, Prompt.Tools tools) {
        for (Prompt.Tool tool : tools.available()) {
            ObjectNode function = Trees.putIfAny(
                            Trees.object().put("name", tool.name()), "description", tool.description())
                    .set("parameters", tool.parameters());
            if (tool.strict() && Schemas.isStrict(tool.parameters())) {
                function.put("strict", true);
            }
            body.withArrayProperty("tools").add(Trees.typed("function").set("function", function));
        }
        if (tools.only() != null) {
            body.set(
                    "tool_choice",
                    Trees.typed("function").set("function", Trees.object().put("name", tools.only())));
        } else if (tools.choice() != Prompt.Choice.AUTO) {
            body.put("tool_choice", tools.choice() == Prompt.Choice.NONE ? "none" : "required");
        }
        if (!tools.parallel()) {
            body.put("parallel_tool_calls", false);
        }
    }

    private static void add(ArrayNode messages, Message message, Link link) {
        switch (message.speaker()) {
            case SYSTEM ->
                messages.addObject()
                        .put("role", link.route().has(Trait.DEVELOPER_ROLE) ? "developer" : "system")
                        .set("content", textOf(message, "\n\n", link).json());
            case ASSISTANT -> addAssistant(messages, message, link);
            case USER -> addUser(messages, message, link);
        }
    }

    private static Text textOf(Message message, String separator, Link link) {
        if (!message.only(Media.class).isEmpty()) {
            throw link.cannotServe("An image or file outside a user's message");
        }
        return Text.joined(message.only(Text.class), separator);
    }

    private static void addAssistant(ArrayNode messages, Message message, Link link) {
        ObjectNode assistant = Trees.object().put("role", "assistant");
        Text text = textOf(message, "", link);
        assistant.set("content", text.isEmpty() ? assistant.nullNode() : text.json());
        for (Thinking thinking : message.only(Thinking.class)) {
            if (thinking.signer() == Signer.NONE && link.route().has(Trait.ECHO_REASONING)) {
                assistant.put(
                        "reasoning_content", assistant.path("reasoning_content").stringValue("") + thinking.text());
            } else {
                ProviderCodec.noteDroppedReasoning(link);
            }
        }
        for (ToolCall call : message.only(ToolCall.class)) {
            ObjectNode written = ChatWriter.call(call.id(), call.name(), call.arguments());
            if (call.signature() != null && link.route().upstreamModel().contains("gemini")) {
                written.putObject("extra_content").putObject("google").put("thought_signature", call.signature());
            }
            assistant.withArrayProperty("tool_calls").add(written);
        }
        if (!text.isEmpty() || assistant.has("tool_calls")) {
            messages.add(assistant);
        }
    }

    private static void addUser(ArrayNode messages, Message message, Link link) {
        List<Part> content = new ArrayList<>();
        for (Part part : message.parts()) {
            if (part instanceof ToolResult result) {
                messages.addObject()
                        .put("role", "tool")
                        .put("tool_call_id", result.callId())
                        .set(
                                "content",
                                (result.isError() ? Text.of("Error: " + result.text()) : result.joined()).json());
                // Tool messages are text only.
                for (Media media : Message.only(Media.class, result.content())) {
                    link.note("moved a tool result's images and files to a user's message");
                    content.add(media);
                }
            } else {
                content.add(part);
            }
        }
        if (content.size() == 1 && content.get(0) instanceof Text text) {
            messages.addObject().put("role", "user").set("content", text.json());
        } else if (!content.isEmpty()) {
            messages.addObject()
                    .put("role", "user")
                    .putArray("content")
                    .addAll(content.stream().map(part -> part(part, link)).toList());
        }
    }

    private static ObjectNode part(Part part, Link link) {
        if (part instanceof Text text) {
            return Trees.typed("text").set("text", text.json());
        }
        if (!(part instanceof Media media)) {
            throw link.cannotServe("Reasoning or a tool call in a user's message");
        }
        if (media.is("image") && (!media.isUrl() || media.content().startsWith("http"))) {
            return Trees.typed("image_url").set("image_url", Trees.object().put("url", media.asUrl()));
        }
        if (media.isUrl() || media.is("video")) {
            throw link.cannotServe(media.description());
        }
        return media.is("audio")
                ? Trees.typed("input_audio")
                        .set(
                                "input_audio",
                                Trees.object()
                                        .put("data", media.content())
                                        .put("format", media.subtype().replace("mpeg", "mp3")))
                : Trees.typed("file")
                        .set(
                                "file",
                                Trees.object()
                                        .put("filename", requireNonNullElse(media.name(), "document.pdf"))
                                        .put("file_data", media.asUrl()));
    }
}
