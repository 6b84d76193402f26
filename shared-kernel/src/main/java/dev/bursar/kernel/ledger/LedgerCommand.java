package dev.bursar.kernel.ledger;

import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.Window;
import dev.bursar.kernel.message.Stamp;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A command to the ledger of the stamp's tenant, about the stamp's request. Sending one again changes nothing. */
public sealed interface LedgerCommand {
    /** A hold that is neither renewed nor ended within this time is taken to belong to a dead node. Fault tests shorten it. */
    Duration HOLD_LIFETIME = Duration.ofSeconds(Long.getLong("bursar.hold-seconds", 60));

    Stamp stamp();

    /** Ends a hold. */
    sealed interface Ending extends LedgerCommand {
        Destination destination();

        Outcome outcome();

        /** The call's limits that have alerts. */
        List<LimitRule> watched();

        /** The limits on requests that count the call even if it has no charge: the rates of a call that reached a provider. */
        Set<LimitId> counted();
    }

    /** Changes counters by hand, or because their limit has changed. */
    sealed interface Adjustment extends LedgerCommand {}

    /** Asks for a hold on a target's limits. */
    sealed interface Claim extends LedgerCommand {
        Destination destination();

        Amounts estimate();

        List<LimitRule> limits();

        Share share();

        /** What to book if the node is not heard from again; null for nothing. */
        @Nullable
        Charge chargeIfExpired();
    }

    /** Makes the hold for a call's first attempt. */
    record ReserveUsage(
            Stamp stamp,
            Call call,
            Destination destination,
            Amounts estimate,
            List<LimitRule> limits,
            Share share,
            @Nullable Charge chargeIfExpired)
            implements Claim {}

    /**
     * Takes the call's one hold to its next attempt. If that is refused, the hold stays where it was.
     *
     * @param counted as for an ending, since the call may leave those limits here
     */
    record MoveHold(
            Stamp stamp,
            int attempt,
            Destination destination,
            Amounts estimate,
            List<LimitRule> limits,
            Share share,
            @Nullable Charge chargeIfExpired,
            Set<LimitId> counted)
            implements Claim {}

    /**
     * @param attempt the rest applies only while the hold is this attempt's
     * @param tighter a smaller estimate, to which the hold shrinks
     */
    record RenewHold(
            Stamp stamp,
            int attempt,
            @Nullable Charge chargeIfExpired,
            @Nullable Amounts tighter) implements LedgerCommand {}

    /** Books an attempt that another is to follow. The hold stays open, with no money or tokens in it. */
    record SettleAttempt(Stamp stamp, int attempt, Outcome outcome, Charge charge, List<LimitRule> watched)
            implements LedgerCommand {}

    record SettleUsage(
            Stamp stamp,
            Destination destination,
            Outcome outcome,
            Charge charge,
            List<LimitRule> watched,
            Set<LimitId> counted)
            implements Ending {}

    record ReleaseUsage(
            Stamp stamp, Destination destination, Outcome outcome, List<LimitRule> watched, Set<LimitId> counted)
            implements Ending {}

    /** Ends each of the tenant's holds that has outlived its time. */
    record ExpireHolds(Stamp stamp) implements LedgerCommand {}

    /** In the current window: of the rule's group, or of all groups if it names none. */
    record ResetLimit(
            Stamp stamp, LimitRule limit, @Nullable String reason) implements Adjustment {}

    record CreditLimit(
            Stamp stamp,
            LimitRule limit,
            long amount,
            @Nullable String reason) implements Adjustment {}

    /** @param repricings how many came before this one. With any other number the previous costs may be stale, and nothing is booked */
    record RepriceUsage(
            Stamp stamp, long repricings, String reason, List<Correction> corrections, List<Posting> postings)
            implements Adjustment {}

    /** Keeps the counters of a window that is about to get a later end. */
    record ExtendWindow(Stamp stamp, LimitId limitId, Window window) implements Adjustment {}

    record DropCounters(Stamp stamp, LimitId limitId) implements Adjustment {}
}
