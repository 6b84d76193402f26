package dev.bursar.kernel.guardrail;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.message.View;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** @param origin of a webhook's URL, which is in the vault */
public record GuardrailView(
        GuardrailId id,
        @JsonUnwrapped GuardrailSettings settings,
        @Nullable String origin,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {}
