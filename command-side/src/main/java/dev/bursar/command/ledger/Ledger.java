package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.Adjustment;
import dev.bursar.kernel.ledger.LedgerCommand.Ending;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerCommand.MoveHold;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.SettleAttempt;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.AttemptSettled;
import dev.bursar.kernel.ledger.LedgerEvent.CountersAdjusted;
import dev.bursar.kernel.ledger.LedgerEvent.HoldEnded;
import dev.bursar.kernel.ledger.LedgerEvent.HoldMoved;
import dev.bursar.kernel.ledger.LedgerEvent.HoldRenewed;
import dev.bursar.kernel.ledger.LedgerEvent.ThresholdCrossed;
import dev.bursar.kernel.ledger.LedgerEvent.UsageExpired;
import dev.bursar.kernel.ledger.LedgerEvent.UsageRepriced;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReserved;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One tenant's counters and holds. A call reserves against all its limits or none, and its hold ends exactly once.
 * {@link #decide} changes nothing and {@link #apply} decides nothing, so replaying the events gives the same state.
 */
final class Ledger {
    /** Longer than a call and its retried settle can last, so a late settle always finds its expired hold. */
    static final Duration EXPIRED_MEMORY = Duration.ofHours(3);

    /** Only a repeated reserve needs this memory: a repeated ending finds no hold, however late it comes. */
    static final int ENDED_MEMORY = 512;

    /** Clients choose the groups, so this bounds the memory that one tenant can take. */
    static final int MOST_COUNTERS = 250_000;

    private static final Duration TIDY_INTERVAL = Duration.ofMinutes(1);
    private static final Decision IGNORED = new Decision(List.of(), new LedgerReply.Ignored());

    private final Counters counters;
    private final Breakers breakers;
    private final Map<RequestId, Hold> open = new LinkedHashMap<>();
    private final Map<RequestId, Hold> expired = new LinkedHashMap<>();
    private final Set<RequestId> ended;

    private final Claims claims;
    private final Settlements settlements;

    /** Apart from the calls, whose traffic would push a credit out before its repeat comes. */
    private final Set<RequestId> adjusted;

    private long repricings;
    private Instant tidiedAt;

    record Decision(List<LedgerEvent> events, LedgerReply reply) {
        static Decision accept(List<LedgerEvent> events) {
            return new Decision(events, new LedgerReply.Accepted(List.of()));
        }

        static Decision refuse(LedgerReply reply) {
            return new Decision(List.of(), reply);
        }
    }

    Ledger(LedgerSnapshot snapshot) {
        counters = new Counters(snapshot.counters());
        breakers = new Breakers(snapshot.failures());
        snapshot.open().forEach(hold -> open.put(hold.reserved().requestId(), hold));
        snapshot.expired().forEach(hold -> expired.put(hold.reserved().requestId(), hold));
        ended = new LinkedHashSet<>(snapshot.ended());

        claims = new Claims(counters, breakers, open.values());
        settlements = new Settlements(counters);
        adjusted = new LinkedHashSet<>(snapshot.adjusted());
        repricings = snapshot.repricings();
        tidiedAt = snapshot.tidiedAt();
    }

    /** It shares nothing that changes, so another thread can write it. */
    LedgerSnapshot snapshot() {
        return new LedgerSnapshot(
                counters.all(),
                List.copyOf(open.values()),
                List.copyOf(expired.values()),
                List.copyOf(ended),
                List.copyOf(adjusted),
                breakers.all(),
                repricings,
                tidiedAt);
    }

    /** Roughly what a snapshot would cost, in counters. */
    int size() {
        return counters.size() + 20 * (open.size() + expired.size());
    }

    /** @param now the time of the decision, which may be well after the command was sent */
    Decision decide(LedgerCommand command, Instant now) {
        Stamp stamp = command.stamp().withTime(now);
        if (command instanceof ReserveUsage reserve) {
            return reserve(reserve, stamp);
        }
        if (command instanceof Ending ending) {
            boolean afterExpiry = expired.containsKey(stamp.requestId());
            Hold hold = (afterExpiry ? expired : open).get(stamp.requestId());
            return hold == null ? IGNORED : Decision.accept(settlements.end(ending, hold, afterExpiry, stamp));
        }
        if (command instanceof Adjustment adjustment) {
            return adjusted.contains(stamp.requestId())
                    ? Decision.accept(List.of())
                    : Adjustments.eventFor(adjustment, stamp, counters, repricings)
                            .map(event -> Decision.accept(List.of(event)))
                            .orElse(IGNORED);
        }
        if (command instanceof ExpireHolds) {
            return Decision.accept(open.values().stream()
                    .filter(hold -> !hold.expiresAt().isAfter(stamp.at()))
                    .<LedgerEvent>map(hold -> settlements.expire(hold, stamp))
                    .toList());
        }
        Hold hold = open.get(stamp.requestId());
        return hold == null ? IGNORED : change(hold, command, stamp);
    }

    private Decision reserve(ReserveUsage command, Stamp stamp) {
        RequestId id = stamp.requestId();
        if (open.containsKey(id)) {
            return Decision.accept(List.of());
        }
        return expired.containsKey(id) || ended.contains(id)
                ? IGNORED
                : claims.reserve(command, stamp, expiryFrom(stamp));
    }

    private Decision change(Hold hold, LedgerCommand command, Stamp stamp) {
        if (command instanceof MoveHold move) {
            return move.attempt() <= hold.attempt() ? Decision.accept(List.of()) : claims.move(move, hold, stamp);
        }
        if (command instanceof SettleAttempt settle) {
            return Decision.accept(
                    settle.attempt() < hold.attempt() || hold.attemptSettled()
                            ? List.of()
                            : settlements.settleAttempt(settle, hold, stamp));
        }
        RenewHold renewal = (RenewHold) command;
        boolean current = renewal.attempt() == hold.attempt() && !hold.attemptSettled();
        return Decision.accept(List.of(new HoldRenewed(
                stamp,
                expiryFrom(stamp),
                current ? renewal.chargeIfExpired() : hold.chargeIfExpired(),
                current && renewal.tighter() != null ? hold.excessOver(renewal.tighter()) : null)));
    }

    private static Instant expiryFrom(Stamp stamp) {
        return stamp.at().plus(LedgerCommand.HOLD_LIFETIME);
    }

    void apply(LedgerEvent event) {
        RequestId requestId = event.stamp().requestId();
        counters.post(event.movements());
        if (event instanceof UsageReserved reserved) {
            open.put(requestId, Hold.of(reserved));
        } else if (event instanceof HoldMoved moved) {
            open.put(requestId, requireNonNull(open.get(requestId)).after(moved));
        } else if (event instanceof HoldRenewed renewed) {
            open.put(requestId, requireNonNull(open.get(requestId)).after(renewed));
        } else if (event instanceof AttemptSettled settled) {
            open.put(requestId, requireNonNull(open.get(requestId)).after(settled));
        } else if (event instanceof UsageExpired expiry) {
            expired.put(requestId, requireNonNull(open.remove(requestId)).after(expiry));
        } else if (event instanceof HoldEnded ending) {
            open.remove(requestId);
            expired.remove(requestId);
            remember(ended, requestId);
            breakers.observe(ending, requireNonNull(ending.outcome()));
        } else if (event instanceof CountersAdjusted change) {
            remember(adjusted, requestId);
            counters.apply(change);
            repricings += change instanceof UsageRepriced ? 1 : 0;
        } else if (event instanceof ThresholdCrossed crossed) {
            counters.apply(crossed);
        }
        tidy(event.stamp().at());
    }

    private static void remember(Set<RequestId> memory, RequestId requestId) {
        memory.add(requestId);
        if (memory.size() > ENDED_MEMORY) {
            memory.remove(memory.iterator().next());
        }
    }

    /** What it drops can change no decision but whether there is room for a group, so it may also run between events. */
    void tidy(Instant now) {
        if (Duration.between(tidiedAt, now).abs().compareTo(TIDY_INTERVAL) >= 0) {
            tidiedAt = now;
            counters.dropClosedWindows(now);
            breakers.forgetOld(now);
            expired.values()
                    .removeIf(hold -> hold.expiresAt().plus(EXPIRED_MEMORY).isBefore(now));
        }
    }
}
