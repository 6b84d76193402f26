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

    /** Puts a call, or one of its attempts, in the books. It repeats what was reserved, so that it can be read without any earlier event. */
    sealed interface UsageBooked extends LedgerEvent {
        Call call();

        Destination destination();

        Instant reservedAt();

        List<Posting> postings();

        @Override
        default List<Posting> movements() {
            return postings();
        }

        /** Null if nothing was charged. */
        default @Nullable Charge charge() {
            return null;
        }

        /** Null if the node never reported one. */
        default @Nullable Outcome outcome() {
            return null;
        }

        /** Whether more was used than was reserved on any counter, or, with the hold lost, one was taken past its cap. */
        default boolean overrun() {
            return false;
        }

        /** Whether this follows a {@link UsageExpired} of the same request, and replaces it in the books. Its postings are then the difference. */
        default boolean afterExpiry() {
            return false;
        }
    }

    /** Ends a hold. */
    sealed interface HoldEnded extends UsageBooked {}

    /** @param chargeIfExpired null for nothing */
    @Stored("UsageReserved")
    record UsageReserved(
            Stamp stamp,
            Call call,
            Destination destination,
            Amounts estimate,
            List<Posting> postings,
            Instant expiresAt,
            @Nullable Charge chargeIfExpired)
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
     * @param attempt the number of the attempt that it is for; 0 in an event that does not say
     */
    @Stored("HoldMoved")
    record HoldMoved(
            Stamp stamp,
            Destination destination,
            Amounts estimate,
            List<Posting> released,
            List<Posting> postings,
            int attempt,
            @Nullable Charge chargeIfExpired)
            implements LedgerEvent {
        @Override
        public List<Posting> movements() {
            return Stream.concat(released.stream(), postings.stream()).toList();
        }
    }

    /** @param released what the hold gives back, if it has been tightened */
    @Stored("HoldRenewed")
    record HoldRenewed(
            Stamp stamp,
            Instant expiresAt,
            @Nullable Charge chargeIfExpired,
            @Nullable List<Posting> released) implements LedgerEvent {
        @Override
        public List<Posting> movements() {
            return released == null ? List.of() : released;
        }
    }

    /** The charge of an attempt after which the call went on. The event that ends the call does not repeat it. */
    @Stored("AttemptSettled")
    record AttemptSettled(
            Stamp stamp,
            int attempt,
            Call call,
            Instant reservedAt,
            List<Posting> postings,
            Destination destination,
            Outcome outcome,
            Charge charge,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean overrun)
            implements UsageBooked {}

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
            Outcome outcome,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean afterExpiry)
            implements HoldEnded {}

    /** @param charge an estimate of what the call had used when its node was last heard from */
    @Stored("UsageExpired")
    record UsageExpired(
            Stamp stamp,
            Call call,
            Instant reservedAt,
            List<Posting> postings,
            Destination destination,
            @Nullable Charge charge,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean overrun)
            implements HoldEnded {}
}
