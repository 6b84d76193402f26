package dev.bursar.edge.routing;

import java.time.Instant;

public record ListedModel(String name, String provider, Instant createdAt) {}
