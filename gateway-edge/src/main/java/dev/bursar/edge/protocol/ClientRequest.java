package dev.bursar.edge.protocol;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.routing.Route;
import java.util.Set;

/** A call as the pipeline sees it, whatever protocol it came in. */
public interface ClientRequest {
    /** Other gateways take these from a request, so a provider that is itself a gateway must not see them. */
    Set<String> NEVER_FORWARDED = Set.of("api_key", "api_base", "base_url");

    Summary summary();

    /**
     * Prepares the call for its route. That may take time in proportion to the request's size.
     *
     * @throws Refusal if the route's provider cannot serve it
     */
    Dialogue dialogueWith(Link link);

    /** @param endpoint the kind of call, for the usage record */
    record Summary(String endpoint, String model, boolean streamed, Demand demand) {
        public CallKind kind() {
            return CallKind.of(endpoint);
        }
    }

    /** What the call could use on this route, whose model may add to the request or lack some of it. */
    default Demand demandAt(Route route) {
        return summary().demand().at(route.quirks());
    }

    /** What the request selects that changes its bill on this route. */
    default PaidOptions paidOptionsAt(Route route) {
        return new PaidOptions(route);
    }

    /** A free call counts against no limit, so it works when a budget is spent. */
    default boolean isFree() {
        return false;
    }
}
