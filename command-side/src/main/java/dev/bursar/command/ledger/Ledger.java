package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.HoldEnded;
import dev.bursar.kernel.ledger.LedgerEvent.HoldRenewed;
import dev.bursar.kernel.ledger.LedgerEvent.UsageExpired;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReleased;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReserved;
import dev.bursar.kernel.ledger.LedgerEvent.UsageSettled;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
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

    private static final Duration TIDY_INTERVAL = Duration.ofMinutes(1);
    private static final Decision IGNORED = new Decision(List.of(), new LedgerReply.Ignored());

    private final Counters counters;
    private final Map<RequestId, Hold> open = new LinkedHashMap<>();
    private final Map<RequestId, Hold> expired = new LinkedHashMap<>();
    private final Set<RequestId> ended;
    private Instant tidiedAt;

    record Decision(List<LedgerEvent> events, LedgerReply reply) {
        static Decision accept(LedgerEvent... events) {
            return new Decision(List.of(events), new LedgerReply.Accepted());
        }
    }

    Ledger(LedgerSnapshot snapshot) {
        counters = new Counters(snapshot.counters());
        snapshot.open().forEach(hold -> open.put(hold.reserved().requestId(), hold));
        snapshot.expired().forEach(hold -> expired.put(hold.reserved().requestId(), hold));
        ended = new LinkedHashSet<>(snapshot.ended());
        tidiedAt = snapshot.tidiedAt();
    }

    LedgerSnapshot snapshot() {
        return new LedgerSnapshot(
                counters.all(),
                List.copyOf(open.values()),
                List.copyOf(expired.values()),
                List.copyOf(ended),
                tidiedAt);
    }

    /** Roughly how many entries a snapshot would have. */
    int size() {
        return counters.size() + open.size() + expired.size() + ended.size();
    }

    /** @param now the time of the decision, which may be well after the command was sent */
    Decision decide(LedgerCommand command, Instant now) {
        Stamp stamp = command.stamp().withTime(now);
        if (command instanceof ReserveUsage reserve) {
            return reserve(reserve, stamp);
        }
        if (command instanceof SettleUsage settle) {
            return settle(settle, stamp);
        }
        if (command instanceof ExpireHolds) {
            return expire(stamp);
        }
        Hold hold = open.get(stamp.requestId());
        if (hold == null) {
            return IGNORED;
        }
        if (command instanceof ReleaseUsage release) {
            return Decision.accept(new UsageReleased(
                    stamp,
                    hold.call(),
                    hold.reserved().at(),
                    hold.releases(),
                    release.destination(),
                    release.outcome()));
        }
        return Decision.accept(new HoldRenewed(stamp, expiryFrom(stamp)));
    }

    private Decision reserve(ReserveUsage command, Stamp stamp) {
        if (open.containsKey(stamp.requestId())) {
            return Decision.accept();
        }
        if (expired.containsKey(stamp.requestId()) || ended.contains(stamp.requestId())) {
            return IGNORED;
        }
        List<LedgerReply.Headroom> headrooms = new ArrayList<>();
        List<Posting> postings = new ArrayList<>();
        for (LimitRule rule : command.limits()) {
            Counters.Counter counter = counters.get(rule.counterAt(stamp.at()));
            headrooms.add(new LedgerReply.Headroom(rule, counter.key().until(), counter.used(), counter.held()));
            postings.add(new Posting(
                    counter.key(), rule.metric(), rule.cap(), command.estimate().of(rule.metric()), 0));
        }
        return headrooms.stream().allMatch(headroom -> headroom.fits(command.estimate()))
                ? Decision.accept(new UsageReserved(
                        stamp, command.call(), command.destination(), command.estimate(), postings, expiryFrom(stamp)))
                : new Decision(List.of(), new LedgerReply.Refused(headrooms));
    }

    private Decision settle(SettleUsage command, Stamp stamp) {
        boolean afterExpiry = expired.containsKey(stamp.requestId());
        Hold hold = (afterExpiry ? expired : open).get(stamp.requestId());
        if (hold == null) {
            return IGNORED;
        }
        Amounts actual = command.charge().amounts();
        List<Posting> postings = new ArrayList<>();
        boolean overrun = false;
        for (Posting held : hold.postings()) {
            long used = actual.of(held.metric());
            overrun |= used > held.held()
                    || (afterExpiry
                            && used > held.cap() - counters.get(held.counter()).used());
            postings.add(new Posting(held.counter(), held.metric(), held.cap(), afterExpiry ? 0 : -held.held(), used));
        }
        return Decision.accept(new UsageSettled(
                stamp,
                hold.call(),
                hold.reserved().at(),
                postings,
                command.destination(),
                command.outcome(),
                command.charge(),
                overrun,
                afterExpiry));
    }

    private Decision expire(Stamp now) {
        return Decision.accept(open.values().stream()
                .filter(hold -> !hold.expiresAt().isAfter(now.at()))
                .map(hold -> new UsageExpired(
                        new Stamp(now.tenantId(), now.actor(), hold.reserved().requestId(), now.at()),
                        hold.call(),
                        hold.reserved().at(),
                        hold.releases(),
                        hold.destination()))
                .toArray(LedgerEvent[]::new));
    }

    private static Instant expiryFrom(Stamp stamp) {
        return stamp.at().plus(LedgerCommand.HOLD_LIFETIME);
    }

    void apply(LedgerEvent event) {
        RequestId requestId = event.stamp().requestId();
        if (event instanceof UsageReserved reserved) {
            open.put(
                    requestId,
                    new Hold(
                            reserved.stamp(),
                            reserved.call(),
                            reserved.destination(),
                            reserved.postings(),
                            reserved.expiresAt()));
            counters.post(reserved.postings());
        } else if (event instanceof HoldRenewed renewed) {
            open.put(requestId, requireNonNull(open.get(requestId)).until(renewed.expiresAt()));
        } else if (event instanceof UsageExpired expiry) {
            expired.put(
                    requestId,
                    requireNonNull(open.remove(requestId)).until(expiry.stamp().at()));
            counters.post(expiry.postings());
        } else if (event instanceof HoldEnded ending) {
            open.remove(requestId);
            expired.remove(requestId);
            rememberEnded(requestId);
            counters.post(ending.postings());
        }
        tidy(event.stamp().at());
    }

    private void rememberEnded(RequestId requestId) {
        ended.add(requestId);
        if (ended.size() > ENDED_MEMORY) {
            ended.remove(ended.iterator().next());
        }
    }

    private void tidy(Instant now) {
        if (Duration.between(tidiedAt, now).abs().compareTo(TIDY_INTERVAL) >= 0) {
            tidiedAt = now;
            counters.dropClosedWindows(now);
            expired.values()
                    .removeIf(hold -> hold.expiresAt().plus(EXPIRED_MEMORY).isBefore(now));
        }
    }
}
