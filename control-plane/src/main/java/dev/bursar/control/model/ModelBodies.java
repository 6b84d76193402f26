package dev.bursar.control.model;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.model.ModelOptions;
import dev.bursar.kernel.model.ModelSettings;
import dev.bursar.kernel.model.ModelType;
import dev.bursar.kernel.routing.Params;
import org.jspecify.annotations.Nullable;

final class ModelBodies {
    private ModelBodies() {}

    record Create(
            @Text(TextForm.MODEL_NAME) String name,
            String credentialId,
            @Text(TextForm.MODEL_NAME) String upstreamModel,
            Options options)
            implements JsonBody {
        ModelSettings settings() {
            return new Change(null, null, null, options)
                    .applyTo(new ModelSettings(
                            name, new CredentialId(credentialId), upstreamModel, null, 1, 1, null, ModelOptions.USUAL));
        }
    }

    record Change(
            @Text(TextForm.MODEL_NAME) @Nullable String name,
            @Nullable String credentialId,
            @Text(TextForm.MODEL_NAME) @Nullable String upstreamModel,
            Options options)
            implements JsonBody {
        ModelSettings applyTo(ModelSettings current) {
            return new ModelSettings(
                    requireNonNullElse(name, current.name()),
                    credentialId == null ? current.credentialId() : new CredentialId(credentialId),
                    requireNonNullElse(upstreamModel, current.upstreamModel()),
                    options.maxOutputTokens().applyTo(current.maxOutputTokens()),
                    requireNonNullElse(options.priority(), current.priority()),
                    requireNonNullElse(options.weight(), current.weight()),
                    options.pricing().map(PricingBody::toModelPricing).applyTo(current.pricing()),
                    options.applyTo(current.options()));
        }
    }

    record Options(
            @Range(min = 1) Edit<Integer> maxOutputTokens,
            @Range @Nullable Integer priority,
            @Range(min = 1) @Nullable Integer weight,
            Edit<PricingBody> pricing,
            Edit<ModelType> modelType,
            @Range(max = LimitSettings.MAX_COUNT) Edit<Long> rpmLimit,
            @Range(max = LimitSettings.MAX_COUNT) Edit<Long> tpmLimit,
            @Range(max = 86_400) @Nullable Integer cooldownSeconds,
            @Text(TextForm.PROSE) Edit<String> systemPrompt,
            Edit<Params> defaultParams,
            @Nullable Boolean enabled)
            implements Flattened {
        ModelOptions applyTo(ModelOptions now) {
            Params params = defaultParams.applyTo(now.defaultParams());
            if (params != null && params.model() != null) {
                throw Refusal.invalid("default_params", "cannot set model");
            }
            return new ModelOptions(
                    modelType.applyTo(now.modelType()),
                    rpmLimit.applyTo(now.rpmLimit()),
                    tpmLimit.applyTo(now.tpmLimit()),
                    requireNonNullElse(cooldownSeconds, now.cooldownSeconds()),
                    systemPrompt.applyTo(now.systemPrompt()),
                    params,
                    requireNonNullElse(enabled, now.enabled()));
        }
    }
}
