package dev.bursar.kernel.access;

import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitKind;

/**
 * A cap that a token carries in its claims. Each token has counters of its own.
 *
 * @param kind a usage limit or a rate limit
 */
public record TokenLimit(LimitKind kind, String name, LimitRule rule) {}
