package dev.bursar.control.input;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The query of a view that can be read as it was at an instant. */
public record AsOf(@Nullable Instant asOf) implements QueryParameters {}
