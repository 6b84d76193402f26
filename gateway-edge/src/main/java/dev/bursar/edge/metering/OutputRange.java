package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.LimitRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The output limits that an attempt may be sent with.
 *
 * @param unaided the longest response there can be if Bursar sends no limit
 * @param chosenByClient whether the request has a limit of its own
 */
record OutputRange(int min, int max, int unaided, boolean chosenByClient) {
    static final OutputRange NONE = new OutputRange(0, 0, 0, true);
    /** Room for a useful response. */
    static final int USEFUL = 4_096;
    /** A response cut shorter than this is of no use, so the call is refused instead. */
    private static final int SHORTEST = 256;
    /** Clients send higher limits as a mere ceiling, and mean lower ones. */
    private static final int HIGHEST_MEANT = 8_192;

    static OutputRange of(Demand demand, Route route, Estimator estimator, List<LimitRule> limits) {
        int asked = requireNonNullElse(demand.outputLimit(), Integer.MAX_VALUE);
        if (!demand.adjustable()) {
            return new OutputRange(asked, asked, asked, true);
        }
        boolean chosen = demand.outputLimit() != null;
        boolean capped = limits.stream()
                .map(LimitRule::metric)
                .anyMatch(metric ->
                        estimator.of(0, 1).of(metric) > estimator.of(0, 0).of(metric));
        int unaided = Math.min(asked, requireNonNullElse(route.quirks().maxOutputTokens(), Integer.MAX_VALUE));
        int max = Math.min(
                unaided,
                requireNonNullElse(
                        route.maxOutputTokens(),
                        capped && unaided == Integer.MAX_VALUE ? Route.DEFAULT_OUTPUT_LIMIT : unaided));
        if (!capped || asked <= HIGHEST_MEANT) {
            return new OutputRange(max, max, unaided, chosen);
        }
        return new OutputRange(Math.min(max, chosen ? USEFUL : SHORTEST), max, unaided, chosen);
    }

    /** The highest limit that is not cut very short. */
    int useful() {
        return Math.max(min, Math.min(max, USEFUL));
    }

    /** Null if the request needs none from Bursar. */
    @Nullable
    Integer toSend(int limit) {
        return limit < unaided ? limit : null;
    }
}
