package dev.bursar.edge.protocol;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.secret.Secret;
import org.jspecify.annotations.Nullable;

/** A call as the pipeline sees it, whatever protocol it came in. */
public interface ClientRequest {
    /** The kind of call, for the usage record. */
    String endpoint();

    String model();

    boolean streamed();

    Demand demand();

    /** @param outputLimit the limit to send in place of the client's, if Bursar sets one */
    Dialogue dialogueWith(Route route, Secret key, @Nullable Integer outputLimit, UsageMeter meter);
}
