package dev.bursar.kernel.limit;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The span of time that one counter covers: from inclusive, until exclusive. A lifetime has no end. */
public record Window(Instant from, @Nullable Instant until) {}
