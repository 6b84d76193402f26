package dev.bursar.edge.metering;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Headroom;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the ledger has reserved for a call.
 *
 * @param outputLimit the limit that keeps the provider within it, if the client's own does not
 * @param rooms each limit as it stood just before
 */
public record Grant(Amounts reserved, @Nullable Integer outputLimit, List<Headroom> rooms) {}
