package dev.bursar.edge.metering;

import org.jspecify.annotations.Nullable;

/**
 * What a call could use.
 *
 * @param outputLimit the client's own limit for each answer
 * @param answers how many answers it asks for
 */
public record Demand(PromptSize prompt, @Nullable Integer outputLimit, int answers) {}
