package dev.bursar.edge.protocol;

import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.routing.Protocol;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.TokenUsage;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;

/** What the two ends of one attempt share: where it goes, what it uses, and what Bursar changed on the way.
 *
 * @param recast whether the answer is a cached one that must be translated, from a stream to one piece or the reverse
 */
public record Link(
        RequestId requestId,
        Instant startedAt,
        Route route,
        ProviderKey key,
        UsageMeter meter,
        Adjustments adjustments,
        boolean recast) {
    /** Whether the answer can reach a client of this protocol as the provider wrote it. */
    public boolean passesThrough(Protocol clients) {
        return route.protocol() == clients && !recast;
    }

    public void report(TokenUsage usage, JsonNode raw) {
        meter.report(usage, key.scrub(raw.toString()));
    }

    public void note(String adjustment) {
        adjustments.add(adjustment);
    }

    /** An id for something that Bursar makes in this call, in a protocol's style. */
    public String mint(String prefix) {
        return prefix + requestId.value().substring("req_".length());
    }

    /** A provider's count, or -1 if there is no plausible one. */
    public static long count(JsonNode number) {
        long count = number.isNumber() ? number.asLong(-1) : -1;
        return count > TokenUsage.MAX_TOKENS ? -1 : count;
    }

    public static long countOrZero(JsonNode number) {
        return Math.max(0, count(number));
    }

    /** The settings of this request that the route's model refuses. */
    public Set<String> refusedSettings(Predicate<String> isGiven) {
        Set<String> refused = new HashSet<>();
        for (String name : route.quirks().drop()) {
            if (isGiven.test(name)) {
                refused.add(name);
                note("dropped " + name + ", which the model refuses");
            }
        }
        return refused;
    }

    public Refusal cannotServe(String what) {
        return new Refusal(
                ErrorCode.NOT_TRANSLATABLE,
                what + " cannot be carried over to " + route.provider().name() + ".");
    }
}
