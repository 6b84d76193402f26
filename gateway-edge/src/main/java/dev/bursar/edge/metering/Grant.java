package dev.bursar.edge.metering;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Headroom;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * What the ledger has reserved for an attempt.
 *
 * @param outputLimit the limit that keeps the provider within it, if the client's own does not
 * @param outputIsFixed whether the output follows from the input, as an image's does
 * @param rooms each limit as it stood just before
 * @param promptCounted completes once the hold has no more need of the prompt
 */
public record Grant(
        Amounts reserved,
        @Nullable Integer outputLimit,
        boolean outputIsFixed,
        List<Headroom> rooms,
        Mono<Void> promptCounted) {
    public static final Grant NOTHING = new Grant(Charge.NONE.amounts(), null, false, List.of(), Mono.empty());
}
