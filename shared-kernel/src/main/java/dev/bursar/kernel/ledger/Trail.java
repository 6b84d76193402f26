package dev.bursar.kernel.ledger;

import dev.bursar.kernel.guardrail.Verdict;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.mcp.ToolUse;
import dev.bursar.kernel.money.Money;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What happened to a call on its way. Each part is null if there is nothing to tell.
 *
 * @param attempts every try, unless there was only one
 * @param savedNanosUsd for a hit, what the answer had cost
 */
public record Trail(
        @Nullable List<Try> attempts,
        @Nullable List<Verdict> guardrails,
        @Nullable CacheStatus cacheStatus,
        @Nullable Money savedNanosUsd,
        @Nullable ToolUse mcp) {
    public static final Trail NONE = new Trail(null, null, null, null, null);

    public Trail withAttempts(@Nullable List<Try> tries) {
        return new Trail(tries, guardrails, cacheStatus, savedNanosUsd, mcp);
    }

    public boolean wasHit() {
        return cacheStatus == CacheStatus.HIT || cacheStatus == CacheStatus.SEMANTIC_HIT;
    }

    public enum CacheStatus implements WireName {
        MISS,
        REFRESH,
        HIT,
        SEMANTIC_HIT
    }

    /**
     * @param sent false for a target that was passed over
     * @param status the provider's own, if it gave one
     * @param errorCode null for the try that answered
     * @param startedMs after the request came
     * @param costNanosUsd what it was charged; null if it was free or had no price
     */
    public record Try(
            Destination destination,
            boolean sent,
            int status,
            @Nullable String errorCode,
            long startedMs,
            long latencyMs,
            @Nullable Money costNanosUsd) {
        public Try withCost(@Nullable Money cost) {
            return new Try(destination, sent, status, errorCode, startedMs, latencyMs, cost);
        }
    }
}
