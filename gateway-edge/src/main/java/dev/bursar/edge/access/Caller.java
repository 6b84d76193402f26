package dev.bursar.edge.access;

import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;

/** An authenticated key, and its tenant's configuration. */
public record Caller(KeyHolder holder, TenantConfig tenant) {
    public void requireModel(String model) {
        if (!holder.key().settings().allowsModel(model)) {
            throw new Refusal(ErrorCode.MODEL_NOT_ALLOWED, "The API key may not use the model " + model + ".");
        }
    }
}
