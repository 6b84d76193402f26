package dev.bursar.kernel.ledger;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step in the life of the stamp's request. A counter is the sum of the postings made to it since it was last reset. */
public sealed interface LedgerEvent extends Event {
    String STREAM_PREFIX = "ledger_";

    static String streamOf(TenantId tenantId) {
        return STREAM_PREFIX + tenantId;
    }

    static boolean isInStream(String aggregateId) {
        return aggregateId.startsWith(STREAM_PREFIX);
    }

    /** All that the event adds to counters. */
    default List<Posting> movements() {
        return List.of();
    }

    /** Ends a hold. It repeats what was reserved, so that it can be read without any earlier event. */
    sealed interface HoldEnded extends LedgerEvent {
        Call call();

        Destination destination();

        Instant reservedAt();

        List<Posting> postings();

        @Override
        default List<Posting> movements() {
            return postings();
        }
    }

    @Stored("UsageReserved")
    record UsageReserved(
            Stamp stamp,
            Call call,
            Destination destination,
            Amounts estimate,
            List<Posting> postings,
            Instant expiresAt)
            implements LedgerEvent {
        @Override
        public List<Posting> movements() {
            return postings;
        }
    }

    /** A change to counters that no call has made. */
    sealed interface CountersAdjusted extends LedgerEvent {}

    /** @param group null for all of the limit's groups */
    @Stored("LimitReset")
    record LimitReset(
            Stamp stamp,
            LimitId limitId,
            @Nullable String group,
            Instant from,
            @Nullable String reason) implements CountersAdjusted {}

    @Stored("LimitCredited")
    record LimitCredited(
            Stamp stamp,
            CounterKey counter,
            long amount,
            @Nullable String reason) implements CountersAdjusted {}

    @Stored("WindowExtended")
    record WindowExtended(Stamp stamp, CounterKey window) implements CountersAdjusted {}

    @Stored("CountersDropped")
    record CountersDropped(Stamp stamp, LimitId limitId) implements CountersAdjusted {}

    /** Corrects the cost of calls that were booked at a wrong price. Their own events stay as they are. */
    @Stored("UsageRepriced")
    record UsageRepriced(Stamp stamp, String reason, List<Correction> corrections, List<Posting> postings)
            implements CountersAdjusted {
        @Override
        public List<Posting> movements() {
            return postings;
        }
    }

    /** @param level as the limit's alerts have it */
    @Stored("ThresholdCrossed")
    record ThresholdCrossed(Stamp stamp, CounterKey counter, Metric metric, long level, long used, long cap)
            implements LedgerEvent {}

    /**
     * @param released takes the old hold back
     * @param postings the hold from now on
     */
    @Stored("HoldMoved")
    record HoldMoved(
            Stamp stamp, Destination destination, Amounts estimate, List<Posting> released, List<Posting> postings)
            implements LedgerEvent {
        @Override
        public List<Posting> movements() {
            return Stream.concat(released.stream(), postings.stream()).toList();
        }
    }

    @Stored("HoldRenewed")
    record HoldRenewed(Stamp stamp, Instant expiresAt) implements LedgerEvent {}

    /**
     * @param overrun whether the call used more than it had reserved on any counter, or, having lost its hold, took one past its cap
     * @param afterExpiry whether this follows a {@link UsageExpired} of the same request, and replaces it in the books
     */
    @Stored("UsageSettled")
    record UsageSettled(
            Stamp stamp,
            Call call,
            Instant reservedAt,
            List<Posting> postings,
            Destination destination,
            Outcome outcome,
            Charge charge,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean overrun,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean afterExpiry)
            implements HoldEnded {}

    @Stored("UsageReleased")
    record UsageReleased(
            Stamp stamp,
            Call call,
            Instant reservedAt,
            List<Posting> postings,
            Destination destination,
            Outcome outcome)
            implements HoldEnded {}

    @Stored("UsageExpired")
    record UsageExpired(Stamp stamp, Call call, Instant reservedAt, List<Posting> postings, Destination destination)
            implements HoldEnded {}
}
