package dev.bursar.edge.protocol;

import dev.bursar.edge.provider.Outbound;
import org.jspecify.annotations.Nullable;

/** A request that is checked and ready, but for the output limit, which is known only once the call has its hold. */
public interface Draft {
    /** @param outputLimit the limit to send in place of the client's, if Bursar sets one */
    Outbound with(@Nullable Integer outputLimit);
}
