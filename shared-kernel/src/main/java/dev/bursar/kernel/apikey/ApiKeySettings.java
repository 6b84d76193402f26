package dev.bursar.kernel.apikey;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** @param allowedModels the model names that the key may ask for; null for all */
public record ApiKeySettings(
        String name,
        Scopes scopes,
        @Nullable List<String> allowedModels,
        @Nullable Instant expiresAt) {
    public static final ApiKeySettings OWNER = new ApiKeySettings("owner", Scopes.ALL, null, null);

    public boolean allowsModel(String model) {
        return allowedModels == null || allowedModels.contains(model) || allowedModels.contains("*");
    }
}
