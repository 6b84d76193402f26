package dev.bursar.edge.anthropic;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.JsonPromptSize;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.PromptTraits;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.edge.protocol.TokenCounting;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Protocol;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.translation.AnswerSink;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.translation.Translation;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.springframework.http.HttpHeaders;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A request to Anthropic's Messages API, or to count its tokens. */
public final class MessagesRequest implements TokenCounting {
    private static final JsonPromptSize.Attachments ATTACHMENTS =
            JsonPromptSize.Attachments.at("/messages/\\d+(/content/\\d+){1,2}", "source");

    /** The others can choose a workspace, or who pays, within the operator's account. */
    private static final Set<String> PLATFORM_HEADERS = Set.of("anthropic-beta", "anthropic-version");

    /** Of any Claude model, for one that the catalogue lacks. */
    private static final int LARGEST_CONTEXT_WINDOW = 1_000_000;

    private final RawObject body;
    private final boolean countOnly;
    private final PromptTraits traits;
    private final Summary summary;
    private final Map<String, String> headers = new HashMap<>();

    public MessagesRequest(byte[] bytes, HttpHeaders clientHeaders, boolean countOnly) {
        this.body = RawObject.parse(bytes);
        this.countOnly = countOnly;
        String model = body.setting("model").modelName();
        body.requireArray("messages");
        if (body.has("tools")) {
            body.requireArray("tools");
        }
        traits = continuesThread() ? PromptTraits.of(body).withHistory() : PromptTraits.of(body);
        Field limit = body.setting("max_tokens");
        limit.require(countOnly || limit.isPresent(), "is required");
        Demand demand = Demand.ofText(new JsonPromptSize(body, ATTACHMENTS), limit.positive(), 1);
        summary = new Summary(
                countOnly ? "messages.count_tokens" : "messages",
                model,
                !countOnly && body.setting("stream").flagOr(false),
                demand);
        clientHeaders.forEach((name, values) -> {
            if (name.regionMatches(true, 0, "anthropic-", 0, "anthropic-".length())) {
                headers.put(name.toLowerCase(Locale.ROOT), String.join(",", values));
            }
        });
    }

    private boolean continuesThread() {
        return body.setting("thread").get("previous_message_id").isPresent();
    }

    private Fallbacks fallbacksAt(Route route) {
        return countOnly || route.protocol() != Protocol.ANTHROPIC
                ? Fallbacks.none(route)
                : new Fallbacks(
                        body.setting("fallbacks"),
                        route,
                        requireNonNull(summary.demand().outputLimit()),
                        body.setting("speed").textOr(""));
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public boolean isFree() {
        return countOnly;
    }

    @Override
    public Demand demandAt(Route route) {
        Demand demand = paidOptionsAt(route).applyTo(summary.demand());
        // Anthropic holds a thread's history, and only the context window bounds it. The operator's keys take no
        // threads.
        if (continuesThread() && route.protocol() == Protocol.ANTHROPIC && !route.isPlatform()) {
            demand = demand.after(route.contextWindow().orElse(LARGEST_CONTEXT_WINDOW));
        }
        return fallbacksAt(route).cover(demand);
    }

    @Override
    public PaidOptions paidOptionsAt(Route route) {
        PaidOptions options =
                PaidOptions.ofPrompt(route, traits, summary.demand().prompt(), false);
        if (!countOnly && route.protocol() == Protocol.ANTHROPIC) {
            MessagesOptions.read(body, traits, route, options);
            fallbacksAt(route).addTo(options);
        }
        return options;
    }

    @Override
    public boolean canBeCountedBy(Route route) {
        return route.provider().api() == Provider.Api.ANTHROPIC;
    }

    @Override
    public JsonNode countAnswer(long tokens) {
        return Trees.object().put("input_tokens", tokens);
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        if (!link.passesThrough(Protocol.ANTHROPIC)) {
            Prompt prompt = MessagesDecoder.read(Field.of("", body.tree()), link);
            return new Translation(prompt, new MessagesWriter(link, summary.model()), link, summary.streamed());
        }
        ObjectNode changes = Trees.object();
        Set<String> removed = link.refusedSettings(body::has);
        removed.addAll(NEVER_FORWARDED);
        removed.add("model");
        if (body.mentions(Envelopes.MARK)) {
            withoutForeignSignatures(link).ifPresent(messages -> changes.set("messages", messages));
        }
        String action = MessagesEncoder.address(changes, link, summary.streamed()) + (countOnly ? "/count_tokens" : "");
        Fallbacks fallbacks = fallbacksAt(link.route());
        Map<String, String> forwarded = headersFor(link);
        link.meter().expectTier(body.setting("speed").textOr(""));
        link.meter()
                .addSurcharge(MessagesOptions.surchargeFor(
                        body.setting("inference_geo").textOr("")));
        Draft draft = limit -> {
            fallbacks.limitedTo(limit).ifPresent(limited -> {
                link.note("lowered a fallback's output limit");
                changes.set("fallbacks", limited);
            });
            if (!countOnly) {
                Trees.putIfAny(changes, "max_tokens", limit);
            }
            new ThinkingRepairs(body, changes, removed, link)
                    .apply(changes.path("max_tokens")
                            .intValue(requireNonNullElse(summary.demand().outputLimit(), Integer.MAX_VALUE)));
            return new Outbound(action, body.patched(changes, removed)).with(forwarded);
        };
        return countOnly
                ? TokenCounting.byProvider(draft, link)
                : new PassThrough(
                        draft,
                        new MessagesReader(link, AnswerSink.metering(link.meter()), fallbacks),
                        () -> AnthropicProtocol.INSTANCE);
    }

    private Map<String, String> headersFor(Link link) {
        Map<String, String> forwarded = new HashMap<>(headers);
        if (link.route().isPlatform() && forwarded.keySet().retainAll(PLATFORM_HEADERS)) {
            link.note("dropped the anthropic- headers that the operator's key does not take");
        }
        return forwarded;
    }

    private Optional<JsonNode> withoutForeignSignatures(Link link) {
        ArrayNode messages = (ArrayNode) body.member("messages").node();
        JsonNode before = messages.deepCopy();
        for (JsonNode message : messages) {
            if (message.path("content") instanceof ArrayNode content) {
                content.removeIf(
                        block -> block.path("signature").stringValue("").startsWith(Envelopes.MARK));
                content.forEach(
                        block -> List.of("id", "tool_use_id").forEach(field -> Envelopes.unpackId(block, field)));
            }
        }
        if (messages.equals(before)) {
            return Optional.empty();
        }
        link.note("removed another provider's signatures");
        return Optional.of(messages.removeIf(message ->
                message.path("content").isArray() && message.path("content").isEmpty()));
    }
}
