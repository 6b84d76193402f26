package dev.bursar.edge.openai;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.JsonPromptSize;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.PromptTraits;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Protocol;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Translation;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A request for chat completions, or for the legacy completions, which differ only in their prompt. Only what routing
 * and metering need is read, unless the request has to be translated.
 */
public final class ChatRequest implements ClientRequest {
    public static final String ACTION = "/chat/completions";
    private static final String LEGACY_ACTION = "/completions";
    private static final List<String> OUTPUT_LIMIT_FIELDS = List.of("max_tokens", "max_completion_tokens");
    private static final JsonPromptSize.Attachments ATTACHMENTS =
            JsonPromptSize.Attachments.at("/messages/\\d+/content/\\d+", "image_url", "input_audio", "file");

    private final RawObject body;
    private final boolean legacy;
    private final Summary summary;
    private final Field streamOptions;
    private final boolean wantsUsage;
    private final int choices;
    private final PromptTraits traits;

    public ChatRequest(byte[] bytes) {
        this(bytes, false);
    }

    private ChatRequest(byte[] bytes, boolean legacy) {
        this.body = RawObject.parse(bytes);
        this.legacy = legacy;
        String model = body.setting("model").modelName();
        int prompts = legacy ? promptCount() : 1;
        if (!legacy) {
            body.requireArray("messages");
        }
        // OpenRouter would try these models too, at prices and with a right that Bursar has not checked.
        body.setting("models").require(!body.has("models"), "is not supported; ask for one model");
        streamOptions = body.setting("stream_options");
        wantsUsage = streamOptions.get("include_usage").flagOr(false);
        // Providers disagree about which of two limits wins.
        Integer outputLimit = OUTPUT_LIMIT_FIELDS.stream()
                .map(field -> body.setting(field).positive())
                .filter(Objects::nonNull)
                .max(Integer::compare)
                .orElse(null);
        choices = prompts * count("n");
        traits = PromptTraits.of(body);
        Demand demand = Demand.ofText(
                new JsonPromptSize(body, ATTACHMENTS), outputLimit, Math.max(choices, prompts * count("best_of")));
        summary = new Summary(
                legacy ? "completions" : "chat.completions",
                model,
                body.setting("stream").flagOr(false),
                body.has("web_search_options") ? demand.withWebSearches(1) : demand);
    }

    public static ChatRequest legacy(byte[] bytes) {
        return new ChatRequest(bytes, true);
    }

    private int promptCount() {
        Field prompt = body.member("prompt");
        prompt.require(prompt.isPresent(), "is required");
        // An array of numbers is one prompt, in tokens.
        return prompt.node().isArray() && !prompt.node().path(0).isNumber()
                ? Math.max(1, prompt.node().size())
                : 1;
    }

    private int count(String field) {
        return requireNonNullElse(body.setting(field).whole(1, Demand.MAX_ANSWERS), 1);
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public Demand demandAt(Route route) {
        return paidOptionsAt(route).applyTo(summary.demand());
    }

    @Override
    public PaidOptions paidOptionsAt(Route route) {
        PaidOptions options = PaidOptions.ofPrompt(
                route, traits, summary.demand().prompt(), body.has("audio") || body.has("modalities"));
        if (route.protocol() == Protocol.CHAT) {
            ChatOptions.read(body, route, options);
        }
        return options;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        if (!link.passesThrough(Protocol.CHAT) || (legacy && link.route().isDemo())) {
            Field root = Field.of("", body.tree());
            Integer limit = summary.demand().outputLimit();
            return legacy
                    ? new Translation(
                            ChatDecoder.readLegacy(root, limit, link),
                            new CompletionWriter(link, summary.model(), wantsUsage),
                            link,
                            summary.streamed())
                    : new Translation(
                            ChatDecoder.read(root, limit, link),
                            new ChatWriter(link, summary.model(), wantsUsage),
                            link,
                            summary.streamed());
        }
        link.meter().setItems(summary.demand().items(), false);
        link.meter()
                .expectTier(PaidOptions.listedTier(
                        link.route(), body.setting("service_tier").textOr("")));
        link.meter().expectLongCacheWrites(traits.longCache());
        ObjectNode changes = changesFor(link);
        Set<String> removed = link.refusedSettings(body::has);
        removed.addAll(NEVER_FORWARDED);
        Draft draft = limit -> {
            setOutputLimit(changes, removed, limit, link);
            fitReasoning(changes, limit, link);
            return new Outbound(legacy ? LEGACY_ACTION : ACTION, body.patched(changes, removed));
        };
        return new PassThrough(
                draft,
                new ChatReader(link, AnswerSink.metering(link.meter()), choices),
                () -> OpenAiProtocol.INSTANCE) {
            @Override
            protected boolean forwards(JsonNode chunk) {
                return wantsUsage || !chunk.path("choices").isEmpty() || !chunk.hasNonNull("usage");
            }
        };
    }

    private ObjectNode changesFor(Link link) {
        ObjectNode changes = Trees.object().put("model", link.route().upstreamModel());
        if (summary.streamed() && !link.route().has(Trait.NO_STREAM_OPTIONS)) {
            ObjectNode options = changes.putObject("stream_options");
            streamOptions.node().forEachEntry(options::set);
            // Without this a stream reports no usage.
            options.put("include_usage", true);
        }
        boolean renameSystem = link.route().has(Trait.DEVELOPER_ROLE) && body.mentions("\"system\"");
        if (!legacy && (renameSystem || body.mentions(Envelopes.MARK, ChatWriter.THINKING_BLOCKS))) {
            JsonNode messages = body.member("messages").node();
            JsonNode before = messages.deepCopy();
            messages.forEach(message -> clean(message, renameSystem));
            if (!messages.equals(before)) {
                link.note(
                        renameSystem
                                ? "sent system messages as developer messages"
                                : "removed another provider's signatures");
                changes.set("messages", messages);
            }
        }
        return changes;
    }

    private static void clean(JsonNode node, boolean renameSystem) {
        if (node instanceof ObjectNode message) {
            if (message.remove(ChatWriter.THINKING_BLOCKS) != null) {
                message.remove("reasoning_content");
            }
            Envelopes.unpackId(message, "tool_call_id");
            message.path("tool_calls").forEach(call -> Envelopes.unpackId(call, "id"));
            if (renameSystem && message.path("role").asString("").equals("system")) {
                message.put("role", "developer");
            }
        }
    }

    private void setOutputLimit(ObjectNode changes, Set<String> removed, @Nullable Integer limit, Link link) {
        if (!legacy && link.route().quirks().has(Trait.MAX_COMPLETION_TOKENS) && body.has("max_tokens")) {
            link.note("renamed max_tokens to max_completion_tokens");
            removed.add("max_tokens");
            changes.put(
                    "max_completion_tokens", limit == null ? summary.demand().outputLimit() : limit);
        } else if (limit != null) {
            List<String> given = OUTPUT_LIMIT_FIELDS.stream().filter(body::has).toList();
            (given.isEmpty() ? List.of(legacy ? "max_tokens" : ChatEncoder.outputLimitField(link)) : given)
                    .forEach(field -> changes.put(field, limit));
        }
    }

    /** OpenRouter's thinking budget counts against the output limit. */
    private void fitReasoning(ObjectNode changes, @Nullable Integer limit, Link link) {
        if (limit != null
                && body.member("reasoning").node() instanceof ObjectNode reasoning
                && reasoning.path("max_tokens").asLong(0) >= limit) {
            int lowered = limit / 4 * 3;
            changes.set("reasoning", reasoning.deepCopy().put("max_tokens", lowered));
            link.note("set the thinking budget to " + lowered);
        }
    }
}
