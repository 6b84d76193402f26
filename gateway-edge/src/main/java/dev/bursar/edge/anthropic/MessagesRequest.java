package dev.bursar.edge.anthropic;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.JsonPromptSize;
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
import dev.bursar.kernel.money.Pricing;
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

    private final RawObject body;
    private final boolean countOnly;
    private final List<Field> tools;
    private final Summary summary;
    private final Map<String, String> headers = new HashMap<>();

    public MessagesRequest(byte[] bytes, HttpHeaders clientHeaders, boolean countOnly) {
        this.body = RawObject.parse(bytes);
        this.countOnly = countOnly;
        String model = body.setting("model").modelName();
        body.requireArray("messages");
        tools = body.member("tools").items();
        Field limit = body.setting("max_tokens");
        limit.require(countOnly || limit.isPresent(), "is required");
        int surcharge = body.setting("inference_geo").textOr("").equals("us") ? MessagesReader.US_SURCHARGE_PERCENT : 0;
        Demand demand = Demand.ofText(new JsonPromptSize(body, ATTACHMENTS), limit.positive(), 1)
                .withWebSearches(webSearches(), surcharge);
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

    private long webSearches() {
        return tools.stream()
                .filter(tool -> tool.get("type").textOr("").startsWith("web_search_"))
                .mapToLong(tool -> requireNonNullElse(tool.get("max_uses").positive(), Demand.USUAL_WEB_SEARCHES))
                .sum();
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
    public Optional<String> unpricedFeature(Route route) {
        if (countOnly || route.protocol() != Protocol.ANTHROPIC) {
            return Optional.empty();
        }
        if (tools.stream().anyMatch(tool -> tool.get("type").textOr("").startsWith("advisor_"))) {
            return Optional.of("the advisor tool");
        }
        Pricing pricing = route.pricing();
        return body.setting("speed").textOr("").equals("fast") && pricing != null && !pricing.hasServiceTier("fast")
                ? Optional.of("fast mode")
                : Optional.empty();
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
        Draft draft = limit -> {
            if (!countOnly) {
                Trees.putIfAny(changes, "max_tokens", limit);
            }
            new ThinkingRepairs(body, changes, removed, link)
                    .apply(changes.path("max_tokens")
                            .intValue(requireNonNullElse(summary.demand().outputLimit(), Integer.MAX_VALUE)));
            return new Outbound(action, body.patched(changes, removed)).with(headers);
        };
        return countOnly
                ? TokenCounting.byProvider(draft, link)
                : new PassThrough(
                        draft,
                        new MessagesReader(link, AnswerSink.metering(link.meter())),
                        () -> AnthropicProtocol.INSTANCE);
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
