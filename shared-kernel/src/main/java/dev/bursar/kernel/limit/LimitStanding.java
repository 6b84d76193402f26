package dev.bursar.kernel.limit;

import dev.bursar.kernel.ledger.Headroom;

/** A limit with the state of its current window. A policy's groups are added up. */
public record LimitStanding(LimitView limit, Headroom room) {}
