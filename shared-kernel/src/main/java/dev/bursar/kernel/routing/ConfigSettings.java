package dev.bursar.kernel.routing;

public record ConfigSettings(String name, ConfigNode config) {}
