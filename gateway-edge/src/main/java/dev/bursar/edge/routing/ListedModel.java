package dev.bursar.edge.routing;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

public record ListedModel(
        String name,
        String provider,
        Instant createdAt,
        @Nullable Integer contextWindow,
        @Nullable Integer maxOutputTokens) {}
