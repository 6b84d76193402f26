package dev.bursar.kernel.access;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a key or token may do.
 *
 * @param allowedModels the model names that it may ask for; null for all
 */
public record Rights(
        Scopes scopes,
        @Nullable List<String> allowedModels,
        @Nullable Instant expiresAt) {
    public static Rights lasting(Scopes scopes) {
        return new Rights(scopes, null, null);
    }

    public boolean allowsModel(String model) {
        return allowedModels == null || allowedModels.contains(model) || allowedModels.contains("*");
    }

    /** Nobody may hand out, or take over, more than they have. */
    public void requireAtLeast(Rights other) {
        if (!requireNonNullElse(other.allowedModels, List.of("*")).stream().allMatch(this::allowsModel)
                || requireNonNullElse(other.expiresAt, Instant.MAX)
                        .isAfter(requireNonNullElse(expiresAt, Instant.MAX))) {
            throw new Refusal(
                    ErrorCode.INSUFFICIENT_SCOPE,
                    "A key can only grant or manage access that has no more models, and lasts no longer, than its own.");
        }
        requireAtLeast(other.scopes);
    }

    public void requireAtLeast(Scopes other) {
        List<String> missing = scopes.missingFrom(other);
        if (!missing.isEmpty()) {
            throw new Refusal(
                    ErrorCode.INSUFFICIENT_SCOPE,
                    "A key can only grant or manage scopes that it has itself. This one lacks "
                            + String.join(", ", missing) + ".");
        }
    }
}
