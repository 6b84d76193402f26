package dev.bursar.edge.responses;

import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.JsonPromptSize;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.PromptTraits;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.ProviderCodec;
import dev.bursar.edge.translation.Translation;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.credential.CredentialId;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A request to create a response. It passes through to providers that have the Responses API, and is translated for the rest. */
public final class ResponsesRequest implements ClientRequest {
    private static final JsonPromptSize.Attachments ATTACHMENTS = JsonPromptSize.Attachments.at(
            "/input/\\d+/(content|output)(/\\d+)?", "image_url", "file_data", "file_id", "file_url");
    private static final String PREVIOUS = "previous_response_id";

    private final RawObject body;
    private final PromptTraits traits;
    private final Summary summary;
    private final boolean stores;
    private final @Nullable Conversation previous;
    private final Function<Supplier<StoredResponse>, Mono<Void>> store;

    /** @param store keeps the finished response; it builds it on a thread that may block */
    ResponsesRequest(
            RawObject body, @Nullable Conversation previous, Function<Supplier<StoredResponse>, Mono<Void>> store) {
        this.body = body;
        this.previous = previous;
        this.stores = isStored(body);
        this.store = stores ? store : response -> Mono.empty();
        String model = body.setting("model").modelName();
        // A background call ends after its request, so it could not be metered. A conversation is not the tenant's
        // alone.
        body.setting("background").require(!body.setting("background").flagOr(false), "is not supported; use stream");
        body.setting("conversation").require(!body.has("conversation"), "is not supported; use " + PREVIOUS);
        PromptSize own = new JsonPromptSize(body, ATTACHMENTS);
        PromptSize prompt = previous == null ? own : own.after(previous.size());
        Demand demand = Demand.ofText(prompt, body.setting("max_output_tokens").positive(), 1);
        if (body.has("tools")) {
            body.requireArray("tools");
        }
        traits =
                previous == null ? PromptTraits.of(body) : PromptTraits.of(body).withHistory();
        summary = new Summary("responses", model, body.setting("stream").flagOr(false), demand);
    }

    static boolean isStored(RawObject body) {
        return body.setting("store").flagOr(true);
    }

    static @Nullable String previousIdIn(RawObject body) {
        return body.setting(PREVIOUS).optionalText();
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
        if (!route.has(Trait.RESPONSES)) {
            // Translation writes no cache marks for this protocol.
            return PaidOptions.ofPrompt(
                    route,
                    new PromptTraits(false, false, traits.media(), false),
                    summary.demand().prompt(),
                    false);
        }
        PaidOptions options = PaidOptions.ofPrompt(
                route, traits, summary.demand().prompt(), body.has("audio") || body.has("modalities"));
        ResponsesOptions.read(body, traits, options);
        return options;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        return link.route().has(Trait.RESPONSES) ? passThrough(link) : translation(link);
    }

    private Dialogue translation(Link link) {
        ObjectNode request = body.tree();
        Field root = Field.of("", request.set("input", withHistory(request.path("input"))));
        ResponsesTools tools = new ResponsesTools(root, link);
        ResponsesWriter writer = new ResponsesWriter(link, request, tools);
        return new Translation(ResponsesDecoder.read(root, tools, link), writer, link, summary.streamed()) {
            @Override
            public boolean keepsContent() {
                return stores;
            }

            @Override
            public Mono<Void> beforeEnd() {
                return store.apply(() -> new StoredResponse(writer.response(), ownItems(), null));
            }
        };
    }

    private Dialogue passThrough(Link link) {
        CredentialId credential = link.route().destination().credentialId();
        ObjectNode changes = Trees.object().put("model", link.route().upstreamModel());
        Set<String> removed = link.refusedSettings(body::has);
        removed.addAll(NEVER_FORWARDED);
        if (previous != null && !Objects.equals(previous.heldBy(), credential)) {
            link.note("sent the earlier turns in place of " + PREVIOUS);
            removed.add(PREVIOUS);
            changes.set(
                    "input",
                    withoutForeignItems(withHistory(body.member("input").node()), true, link));
        } else if (body.mentions(Envelopes.MARK) && body.member("input").node() instanceof ArrayNode input) {
            changes.set("input", withoutForeignItems(input, false, link));
        }
        link.meter()
                .expectTier(PaidOptions.listedTier(
                        link.route(), body.setting("service_tier").textOr("")));
        ResponsesReader reader = new ResponsesReader(link);
        Draft draft = limit ->
                new Outbound("/responses", body.patched(Trees.putIfAny(changes, "max_output_tokens", limit), removed));
        return new PassThrough(draft, reader, () -> new ResponsesFormat(link, summary.model())) {
            @Override
            protected Set<String> unread() {
                return Set.of();
            }

            @Override
            public boolean keepsContent() {
                return stores;
            }

            @Override
            public Mono<Void> beforeEnd() {
                return store.apply(() -> new StoredResponse(reader.response(), ownItems(), credential));
            }
        };
    }

    private ArrayNode withHistory(JsonNode input) {
        return append(previous == null ? Trees.NODES.arrayNode() : previous.items(), input);
    }

    private ArrayNode ownItems() {
        return append(Trees.NODES.arrayNode(), body.tree().path("input"));
    }

    private static ArrayNode append(ArrayNode items, JsonNode input) {
        if (input.isString()) {
            items.addObject().put("role", "user").set("content", input);
        } else {
            Field.of("input", input).items().forEach(item -> items.add(item.node()));
        }
        return items;
    }

    /** The provider refuses reasoning that it did not sign, and ids of items that it does not hold. */
    private static ArrayNode withoutForeignItems(ArrayNode items, boolean allForeign, Link link) {
        int before = items.size();
        items.removeIf(item -> item.path("type").asString("").equals("reasoning")
                && (allForeign || item.path("encrypted_content").stringValue("").startsWith(Envelopes.MARK)));
        boolean dropped = items.size() < before;
        if (dropped) {
            ProviderCodec.noteDroppedReasoning(link);
        }
        for (JsonNode item : items) {
            Envelopes.unpackId(item, "call_id");
            if ((allForeign || dropped)
                    && item instanceof ObjectNode object
                    && (item.has("content") || item.has("call_id"))) {
                object.remove("id");
            }
        }
        return items;
    }
}
