package dev.bursar.edge.anthropic;

import dev.bursar.edge.catalogue.ProviderFees;
import dev.bursar.edge.metering.ModelUsage;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.TokenUsage;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Meters a Messages response: the model that answered, those that refused before it, and any advisor. */
final class MessagesUsage {
    /** Far more than a request can ask for. */
    private static final int MAX_REFUSALS = 32;

    private final Link link;
    private final Fallbacks fallbacks;
    private final ObjectNode usage = Trees.object();
    private final List<Refused> refusals = new ArrayList<>();

    /** The model whose output is being read; empty for the requested one. */
    private String current = "";

    private boolean currentHasOutput;

    /** @param category empty if the refusal has none */
    private record Refused(String model, String category, boolean hadOutput) {}

    MessagesUsage(Link link, Fallbacks fallbacks) {
        this.link = link;
        this.fallbacks = fallbacks;
    }

    void readModel(JsonNode message) {
        current = message.path("model").stringValue("");
    }

    /** Thinking is output even if its text is withheld. */
    void readBlock(JsonNode block) {
        String type = block.path("type").stringValue("");
        if (!type.equals("fallback")) {
            currentHasOutput |=
                    !type.equals("text") || !block.path("text").stringValue("").isEmpty();
        } else if (refusals.size() < MAX_REFUSALS) {
            refusals.add(new Refused(
                    block.at("/from/model").stringValue(""),
                    block.at("/trigger/category").stringValue(""),
                    currentHasOutput));
            current = block.at("/to/model").stringValue("");
            currentHasOutput = false;
            meterOtherModels();
        }
    }

    void readDelta() {
        currentHasOutput = true;
    }

    /** Call this after {@link #read}, which brings the output count up to date. */
    void readRefusal(JsonNode stopDetails) {
        boolean hasOutput = currentHasOutput || Link.count(usage.path("output_tokens")) > 0;
        if (!hasOutput && !isBilled(stopDetails.path("category").stringValue(""))) {
            link.meter().waive();
        }
    }

    /** A later report is cumulative: the fields that it has replace the earlier ones, and the rest stay. */
    void read(JsonNode report) {
        if (!report.isObject()) {
            return;
        }
        report.properties().stream()
                .filter(field -> !field.getValue().isNull())
                .forEach(field -> usage.set(field.getKey(), field.getValue()));
        // The top-level counts leave out the passes that compacted the conversation.
        TokenUsage tokens =
                sum(Stream.concat(Stream.of(usage), iterations("compaction")).toList());
        if (tokens.input() > 0 && Link.count(usage.path("output_tokens")) >= 0) {
            link.report(tokens, usage);
        }
        UsageMeter meter = link.meter();
        meter.setItems(Extras.ofWebSearches(Link.countOrZero(usage.at("/server_tool_use/web_search_requests"))), false);
        // The service tier does not say whether the fast mode that was asked for was used.
        if (usage.has("speed") || !meter.expectsTier()) {
            meter.servedAt(usage.path("service_tier").stringValue(""));
        }
        meter.servedAt(usage.path("speed").stringValue(""));
        if (usage.has("inference_geo")) {
            meter.addSurcharge(
                    MessagesOptions.surchargeFor(usage.path("inference_geo").stringValue("")));
        }
        meterOtherModels();
    }

    private void meterOtherModels() {
        List<ModelUsage> billed = new ArrayList<>();
        iterations("advisor_message")
                .forEach(pass -> billed.add(new ModelUsage(
                        sum(List.of(pass)),
                        fallbacks.named(modelOf(pass)).route().pricing(),
                        null)));
        // Without fallbacks, another name in the response is only an alias, or a proxy's name for the model.
        if (fallbacks.arePresent() || !refusals.isEmpty()) {
            List<JsonNode> passes = iterations("message", "fallback_message").toList();
            String answering = passes.isEmpty() ? current : modelOf(passes.get(passes.size() - 1));
            if (!fallbacks.isRequested(answering)) {
                link.meter().answeredBy(fallbacks.named(answering).route().pricing());
                billed.addAll(passes.isEmpty() ? refusalsSoFar() : refusalsIn(passes, answering));
            }
        }
        link.meter().reportOthers(billed);
    }

    /** A model that used server tools has several passes. */
    private List<ModelUsage> refusalsIn(List<JsonNode> passes, String answering) {
        Map<String, List<JsonNode>> byModel = passes.stream()
                .filter(pass -> !Fallbacks.areSame(modelOf(pass), answering))
                .collect(Collectors.groupingBy(this::modelOf, LinkedHashMap::new, Collectors.toList()));
        List<ModelUsage> billed = new ArrayList<>();
        byModel.forEach((model, own) -> {
            TokenUsage tokens = sum(own);
            String category = refusals.stream()
                    .filter(refused -> Fallbacks.areSame(refused.model(), model))
                    .map(Refused::category)
                    .findFirst()
                    .orElse("unknown");
            if (tokens.output() > 0 || isBilled(category)) {
                billed.add(usageOf(model, tokens));
            }
        });
        return billed;
    }

    /** Until the passes are reported, each model is taken to have read the same prompt. */
    private List<ModelUsage> refusalsSoFar() {
        TokenUsage prompt = sum(List.of(usage)).withOutput(0);
        return refusals.stream()
                .filter(refused -> refused.hadOutput() || !isFree(refused.category()))
                .map(refused -> usageOf(refused.model(), prompt))
                .toList();
    }

    private ModelUsage usageOf(String model, TokenUsage tokens) {
        Fallbacks.Entry entry = fallbacks.named(model);
        return new ModelUsage(tokens, entry.route().pricing(), entry.speed());
    }

    /** A category that is newer than Bursar's lists may be billed, so it is charged as an estimate. */
    private boolean isBilled(String category) {
        if (!isFree(category) && !ProviderFees.BUNDLED.billedRefusals().contains(category)) {
            link.meter().markUncertain();
        }
        return !isFree(category);
    }

    private static boolean isFree(String category) {
        return category.isEmpty() || ProviderFees.BUNDLED.freeRefusals().contains(category);
    }

    private String modelOf(JsonNode pass) {
        return pass.path("model").stringValue(link.route().upstreamModel());
    }

    private Stream<JsonNode> iterations(String... types) {
        return usage.path("iterations")
                .valueStream()
                .filter(pass -> List.of(types).contains(pass.path("type").stringValue("")));
    }

    private static TokenUsage sum(List<JsonNode> passes) {
        ToLongFunction<String> sum = pointer -> passes.stream()
                .mapToLong(pass -> Link.countOrZero(pass.at(pointer)))
                .sum();
        long read = sum.applyAsLong("/cache_read_input_tokens");
        long forAnHour = sum.applyAsLong("/cache_creation/ephemeral_1h_input_tokens");
        long written = Math.max(
                sum.applyAsLong("/cache_creation_input_tokens"),
                forAnHour + sum.applyAsLong("/cache_creation/ephemeral_5m_input_tokens"));
        return new TokenUsage(
                sum.applyAsLong("/input_tokens") + read + written,
                sum.applyAsLong("/output_tokens"),
                read,
                written - forAnHour,
                forAnHour,
                sum.applyAsLong("/output_tokens_details/thinking_tokens"),
                null);
    }
}
