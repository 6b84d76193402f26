package dev.bursar.control.model;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.input.Edit;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.model.ModelSettings;
import org.jspecify.annotations.Nullable;

final class ModelBodies {
    private ModelBodies() {}

    record Create(
            @Text(TextForm.MODEL_NAME) String name,
            String credentialId,
            @Text(TextForm.MODEL_NAME) String upstreamModel,
            @Range(min = 1) @Nullable Integer maxOutputTokens,
            @Range @Nullable Integer priority,
            @Range(min = 1) @Nullable Integer weight,
            @Nullable PricingBody pricing)
            implements JsonBody {
        ModelSettings settings() {
            return new ModelSettings(
                    name,
                    new CredentialId(credentialId),
                    upstreamModel,
                    maxOutputTokens,
                    requireNonNullElse(priority, 1),
                    requireNonNullElse(weight, 1),
                    pricing == null ? null : pricing.toPricing());
        }
    }

    record Change(
            @Text(TextForm.MODEL_NAME) @Nullable String name,
            @Nullable String credentialId,
            @Text(TextForm.MODEL_NAME) @Nullable String upstreamModel,
            @Range(min = 1) Edit<Integer> maxOutputTokens,
            @Range @Nullable Integer priority,
            @Range(min = 1) @Nullable Integer weight,
            Edit<PricingBody> pricing)
            implements JsonBody {
        ModelSettings applyTo(ModelSettings current) {
            return new ModelSettings(
                    requireNonNullElse(name, current.name()),
                    credentialId == null ? current.credentialId() : new CredentialId(credentialId),
                    requireNonNullElse(upstreamModel, current.upstreamModel()),
                    maxOutputTokens.applyTo(current.maxOutputTokens()),
                    requireNonNullElse(priority, current.priority()),
                    requireNonNullElse(weight, current.weight()),
                    pricing.map(PricingBody::toPricing).applyTo(current.pricing()));
        }
    }
}
