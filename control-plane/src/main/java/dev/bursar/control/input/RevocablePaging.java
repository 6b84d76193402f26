package dev.bursar.control.input;

import dev.bursar.kernel.message.PageRequest;
import org.jspecify.annotations.Nullable;

/** The query of a list of things that stay on record after they are revoked. */
public record RevocablePaging(@Nullable Boolean includeRevoked, PageRequest page) implements QueryParameters {
    public boolean withRevoked() {
        return Boolean.TRUE.equals(includeRevoked);
    }
}
