package dev.bursar.control.routing;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetKeyHolderById;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.model.ModelType;
import dev.bursar.kernel.routing.RouteExplainer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
record ExplainController(Queries queries, RouteExplainer explainer) {
    /** @param config a saved config's id or slug, or an inline one as JSON text */
    record Body(
            String apiKeyId,
            @Text(TextForm.MODEL_NAME) @Nullable String model,
            @Nullable ModelType modelType,
            @Text(TextForm.PROSE) @Nullable String config,
            @Nullable String provider,
            @Nullable String role,
            @Nullable String feature,
            @Nullable Labels metadata)
            implements JsonBody {}

    @PostMapping("/v1/routes/explain")
    @Requires(Scope.ROUTING_READ)
    RouteExplainer.Explanation explain(TenantKey caller, Body body) {
        KeyHolder holder = queries.find(new GetKeyHolderById(caller.tenantId(), new ApiKeyId(body.apiKeyId())))
                .filter(found -> caller.reach().contains(found.key().owner()))
                .orElseThrow(() -> Refusal.unknown("api_key_id", "API key"));
        try {
            holder.requireUsable(caller.clock().instant());
        } catch (Refusal refusal) {
            return new RouteExplainer.Explanation(RouteExplainer.Refused.of(refusal), null, null, List.of());
        }
        return explainer.explain(
                holder.access(),
                new RouteExplainer.Question(
                        body.model(),
                        requireNonNullElse(body.modelType(), ModelType.CHAT),
                        body.config(),
                        body.provider(),
                        body.role(),
                        body.feature(),
                        requireNonNullElse(body.metadata(), Labels.NONE)));
    }
}
