package dev.bursar.kernel.model;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.message.View;
import java.time.Instant;

public record ModelView(
        ModelId id, @JsonUnwrapped ModelSettings settings, Instant createdAt, Instant updatedAt, long version)
        implements View {}
