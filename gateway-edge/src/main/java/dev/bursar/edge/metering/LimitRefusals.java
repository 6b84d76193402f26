package dev.bursar.edge.metering;

import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.Metric;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** What a caller is told when one of its limits has no room. */
record LimitRefusals(ApplicableLimits limits) {
    Refusal spent(Headroom room, Amounts need, Instant now) {
        AppliedLimit limit = limits.limitOf(room.rule().limitId());
        Instant resetsAt = LimitHeaders.resetOf(room);
        String detail = describe(room, need)
                + (resetsAt == null ? " It does not reset." : " It resets at " + resetsAt + ".")
                + limit.advice();
        Map<String, String> headers = LimitHeaders.ofRefusal(room);
        if (!limit.isRate() || resetsAt == null) {
            return new Refusal(limit.whenSpent(), detail).withHeaders(headers);
        }
        if (need.of(room.rule().metric()) > room.cap()) {
            detail += " It would not fit an empty window either.";
            if (room.rule().limitId().isOf(LimitKind.QUOTA)) {
                return new Refusal(ErrorCode.QUOTA_EXCEEDED, detail).withHeaders(headers);
            }
            headers.put(ErrorReply.SHOULD_RETRY, "false");
        }
        return Refusal.retryAfter(Duration.between(now, resetsAt), limit.whenSpent(), detail)
                .withHeaders(headers);
    }

    /** A limit that is spent for good is named before a rate that will clear. */
    void requireUnspent(List<Headroom> rooms, Amounts need, Instant now) {
        rooms.stream()
                .filter(room -> isSpent(room, need))
                .min(Comparator.comparing(limits::isRate))
                .ifPresent(room -> {
                    throw spent(room, need, now);
                });
    }

    /** A rate's requests in progress will count when they end, so there is no use in waiting for them. */
    private boolean isSpent(Headroom room, Amounts need) {
        boolean countsCalls = limits.isRate(room) && room.rule().metric() == Metric.REQUESTS;
        return countsCalls ? !room.fits(need) : !room.fitsOnceHoldsEnd(need);
    }

    Refusal refusalFor(LedgerReply reply) {
        if (reply instanceof LedgerReply.Suspended breaker) {
            return Refusal.retryAfter(
                    breaker.remaining(),
                    ErrorCode.BYOK_RATE_LIMITED,
                    "This model has failed " + breaker.failures()
                            + " times in a row with your provider key, so calls to it are paused. Saving the key again ends the pause.");
        }
        // Otherwise a hold was made, but expired before the reply came through.
        return reply instanceof LedgerReply.Crowded crowded ? crowded(crowded) : Refusal.storeUnavailable();
    }

    Refusal busy(Headroom room, Amounts need) {
        String share = room.fits(need) ? " This key's calls hold their share of what is left." : "";
        return Refusal.retryAfter(
                        Duration.ofSeconds(1),
                        ErrorCode.BUDGET_BUSY,
                        describe(room, need) + share + " Try again shortly.")
                .withHeaders(LimitHeaders.ofRefusal(room));
    }

    Refusal overShare(Headroom room, Amounts need, int percent) {
        return new Refusal(
                        limits.limitOf(room.rule().limitId()).whenSpent(),
                        describe(room, need) + " Other keys share it, so a call for several responses may hold only "
                                + percent + "% of what is left. Ask for fewer or shorter ones.")
                .withHeaders(LimitHeaders.ofRefusal(room));
    }

    private Refusal crowded(LedgerReply.Crowded reply) {
        return new Refusal(
                ErrorCode.TOO_MANY_GROUPS,
                "The " + limits.limitOf(reply.limitId()).label()
                        + " needs a new counter for this call, but the tenant has its " + reply.mostGroups()
                        + ". Reset or delete a policy, or group by less.");
    }

    private String describe(Headroom room, Amounts need) {
        Metric metric = room.rule().metric();
        return "The %s has no room: of %s, %s used and %s held by calls in progress; this call needs up to %s."
                .formatted(
                        limits.limitOf(room.rule().limitId()).label(),
                        metric.format(room.cap()),
                        metric.format(room.tally().used()),
                        metric.format(room.tally().held()),
                        metric.format(need.of(metric)));
    }
}
