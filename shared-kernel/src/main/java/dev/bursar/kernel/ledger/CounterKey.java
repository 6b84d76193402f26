package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.LimitId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Names one counter. The window is part of the name, so nothing ever has to be reset. */
public record CounterKey(
        LimitId limitId,
        @Nullable String group,
        Instant from,
        @Nullable Instant until) {}
