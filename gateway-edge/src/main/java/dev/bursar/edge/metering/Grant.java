package dev.bursar.edge.metering;

import dev.bursar.kernel.money.TokenUsage;
import org.jspecify.annotations.Nullable;

/**
 * What the ledger has reserved for a call.
 *
 * @param outputLimit the limit that keeps the provider within it, if the client's own does not
 */
public record Grant(TokenUsage reserved, @Nullable Integer outputLimit) {}
