package dev.bursar.edge.openai;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.provider.ProviderRequest;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.secret.Secret;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A chat completions request. Only what routing and metering need is read; the rest is the provider's to judge. */
public final class ChatRequest implements ClientRequest {
    private static final List<String> OUTPUT_LIMIT_FIELDS = List.of("max_tokens", "max_completion_tokens");
    /** Other gateways take these from a request, so a provider that is itself a gateway must not see them. */
    private static final Set<String> NEVER_FORWARDED = Set.of("api_key", "api_base", "base_url");

    private static final int MAX_ANSWERS = 128;

    private final RawObject body;
    private final String model;
    private final boolean streamed;
    private final JsonNode streamOptions;
    private final Demand demand;

    public ChatRequest(byte[] bytes) {
        body = RawObject.parse(bytes);
        model = body.setting("model").stringValue("");
        require(ModelNames.isValid(model), "model", "is required, and " + ModelNames.RULE);
        require(body.hasArray("messages"), "messages", "is required, and must be an array");
        JsonNode stream = body.setting("stream");
        require(stream.isMissingNode() || stream.isBoolean(), "stream", "must be true or false");
        streamed = stream.booleanValue(false);
        streamOptions = body.setting("stream_options");
        require(streamOptions.isMissingNode() || streamOptions.isObject(), "stream_options", "must be an object");
        // Providers disagree about which of two limits wins.
        Integer outputLimit = OUTPUT_LIMIT_FIELDS.stream()
                .flatMap(field -> positive(field, Integer.MAX_VALUE).stream())
                .max(Integer::compare)
                .orElse(null);
        demand = new Demand(
                new ChatPromptSize(body),
                outputLimit,
                positive("n", MAX_ANSWERS).orElse(1));
    }

    @Override
    public String endpoint() {
        return "chat.completions";
    }

    @Override
    public String model() {
        return model;
    }

    @Override
    public boolean streamed() {
        return streamed;
    }

    @Override
    public Demand demand() {
        return demand;
    }

    @Override
    public Dialogue dialogueWith(Route route, Secret key, @Nullable Integer outputLimit, UsageMeter meter) {
        ObjectNode changes = Json.API.createObjectNode().put("model", route.upstreamModel());
        if (outputLimit != null) {
            List<String> given = OUTPUT_LIMIT_FIELDS.stream()
                    .filter(field -> !body.setting(field).isMissingNode())
                    .toList();
            (given.isEmpty() ? List.of(route.provider().outputLimitField()) : given)
                    .forEach(field -> changes.put(field, outputLimit));
        }
        if (streamed) {
            ObjectNode options = changes.putObject("stream_options");
            streamOptions.forEachEntry(options::set);
            // Without this a stream reports no usage.
            options.put("include_usage", true);
        }
        ProviderRequest request = new ProviderRequest(
                route.baseUrl() + "/chat/completions",
                Map.of("authorization", "Bearer " + key.reveal(), "content-type", "application/json"),
                body.patched(changes, NEVER_FORWARDED));
        return new ChatPassThrough(
                request,
                key,
                meter,
                demand.answers(),
                streamOptions.path("include_usage").booleanValue(false));
    }

    private Optional<Integer> positive(String field, int max) {
        JsonNode value = body.setting(field);
        if (value.isMissingNode()) {
            return Optional.empty();
        }
        int number = value.intValue(0);
        require(number >= 1 && number <= max, field, "must be a whole number from 1 to " + max);
        return Optional.of(number);
    }

    private static void require(boolean condition, String field, String message) {
        if (!condition) {
            throw Refusal.invalid(ErrorCode.INVALID_REQUEST, List.of(new FieldError(field, message)));
        }
    }
}
