package dev.bursar.edge.call;

import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.guardrail.Selection;
import dev.bursar.edge.metering.ApplicableLimits;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.metering.Unpriced;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.kernel.access.Rights;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.List;

/** Lets a call go to a target only if the caller may use every model that the provider may run, and its caps can hold for all that it selects. */
final class PriceGate {
    /** Vertex AI takes a service tier from this header, which a config can forward. */
    private static final String VERTEX_TIER_HEADER = "x-vertex-ai-llm-shared-request-type";

    private final CallContext context;
    private final Target target;
    private final Link link;
    private final Selection guardrails;

    PriceGate(CallContext context, Target target, Link link, Selection guardrails) {
        this.context = context;
        this.target = target;
        this.link = link;
        this.guardrails = guardrails;
    }

    /** @param replay whether the response comes from the cache, and so costs nothing */
    void check(ClientRequest request, boolean replay) {
        if (request.isFree() || link.route().isDemo()) {
            return;
        }
        PaidOptions options = request.paidOptionsAt(link.route());
        options.otherModels().forEach(this::requireAllowed);
        options.unnamedModelsField().ifPresent(this::requireAllAllowed);
        if (!replay) {
            requirePrices(options);
        }
    }

    private void requirePrices(PaidOptions options) {
        Route route = link.route();
        context.exchange()
                .headersNamed(route.isPlatform() ? List.of() : target.options().forwardHeaders())
                .forEach((name, value) -> {
                    if (name.equalsIgnoreCase(VERTEX_TIER_HEADER)) {
                        options.serviceTier(value);
                        link.meter().expectTier(value);
                    }
                });
        if (route.pricing() == null) {
            limitsOf(target).requirePriceIfCapped(route, context.call().model());
        }
        for (Unpriced option : options.unpriced()) {
            if (!options.isAllowed(option) && limitsOf(target).capMoney()) {
                throw new Refusal(
                        ErrorCode.MODEL_UNPRICED,
                        "A budget applies, but Bursar has no price for " + option.description() + ". "
                                + option.advice(route.isPlatform()));
            }
            link.note((option.charged() || route.has(Trait.REPORTS_COST) ? "held nothing for " : "did not charge for ")
                    + option.description());
        }
    }

    private void requireAllowed(Route other) {
        String model = other.upstreamModel();
        if (model.equals(link.route().upstreamModel())) {
            return;
        }
        requireOwnKey("the model " + model);
        Rights rights = context.caller().access().rights();
        if (other.isDisabled()
                || !context.caller()
                        .routes()
                        .isAmong(other, rights, context.kind().modelType().purpose())) {
            throw new Refusal(
                    ErrorCode.MODEL_NOT_ALLOWED,
                    "The request lets the provider run the model " + model + ", which the API key may not use.");
        }
        guardrails.refusalOf(other).ifPresent(refusal -> {
            throw refusal;
        });
        // The call is booked on the requested model's limits, so it would pass by one that only the other model has.
        ApplicableLimits own = limitsOf(target);
        if (!limitsOf(new Target(other, target.options(), target.preset(), null)).rules().stream()
                .allMatch(own.rules()::contains)) {
            throw new Refusal(
                    ErrorCode.MODEL_NOT_ALLOWED,
                    "The request lets the provider run the model " + model
                            + ", which has limits of its own. Call it directly, or make it a fallback in a config.");
        }
    }

    private void requireAllAllowed(String field) {
        requireOwnKey("models of its own choice for " + field);
        if (!context.caller().access().rights().allowsModel("*") || guardrails.blocksModels()) {
            throw new Refusal(
                    ErrorCode.MODEL_NOT_ALLOWED,
                    "The field " + field
                            + " lets the provider choose a model, but this call may use only some. Name the models, or leave it out.");
        }
    }

    private void requireOwnKey(String models) {
        if (link.route().isPlatform()) {
            throw new Refusal(
                    ErrorCode.PLATFORM_KEY_RESTRICTED,
                    "With the operator's key, a request cannot let the provider run " + models + ". Use your own key.");
        }
    }

    private ApplicableLimits limitsOf(Target where) {
        return ApplicableLimits.of(context.caller(), context.call(), where, link.startedAt());
    }
}
