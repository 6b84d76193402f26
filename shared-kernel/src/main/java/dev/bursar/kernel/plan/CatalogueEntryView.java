package dev.bursar.kernel.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.message.View;
import java.time.Instant;

public record CatalogueEntryView(
        CatalogueEntryId id,
        @JsonUnwrapped CatalogueEntrySettings settings,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {}
