package dev.bursar.command.ledger;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.Adjustment;
import dev.bursar.kernel.ledger.LedgerCommand.CreditLimit;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.ResetLimit;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.message.RequestId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The rules of the ledger, written as plainly as possible. */
final class SimpleBooks {
    enum State {
        OPEN,
        EXPIRED,
        SETTLED,
        RELEASED
    }

    private static final class Entry {
        ReserveUsage reserve;
        Instant reservedAt;
        Instant renewedAt;
        State state = State.OPEN;
        Amounts charged;
        final Set<CounterKey> forgivenOn = new HashSet<>();
    }

    private final Map<RequestId, Entry> calls = new HashMap<>();

    private final Set<RequestId> adjustments = new HashSet<>();
    private final Map<CounterKey, Long> credits = new HashMap<>();

    Class<? extends LedgerReply> handle(LedgerCommand command, Instant now) {
        if (command instanceof Adjustment) {
            if (adjustments.add(command.stamp().requestId())) {
                adjust(command, now);
            }
            return LedgerReply.Accepted.class;
        }
        Entry entry = calls.get(command.stamp().requestId());
        if (command instanceof ExpireHolds) {
            calls.values().stream()
                    .filter(call -> call.state == State.OPEN
                            && Duration.between(call.renewedAt, now).toSeconds() >= 60)
                    .forEach(call -> call.state = State.EXPIRED);
            return LedgerReply.Accepted.class;
        }
        if (entry == null) {
            return command instanceof ReserveUsage reserve ? admit(reserve, now) : LedgerReply.Ignored.class;
        }
        return actOn(entry, command, now) ? LedgerReply.Accepted.class : LedgerReply.Ignored.class;
    }

    private void adjust(LedgerCommand command, Instant now) {
        if (command instanceof CreditLimit credit) {
            credits.merge(credit.limit().counterAt(now), credit.amount(), Long::sum);
        } else {
            calls.values().stream()
                    .filter(call -> call.state == State.SETTLED)
                    .forEach(call ->
                            call.forgivenOn.add(((ResetLimit) command).limit().counterAt(now)));
        }
    }

    private static boolean actOn(Entry entry, LedgerCommand command, Instant now) {
        if (command instanceof SettleUsage settle && (entry.state == State.OPEN || entry.state == State.EXPIRED)) {
            entry.state = State.SETTLED;
            entry.charged = settle.charge().amounts();
            return true;
        }
        if (command instanceof ReleaseUsage && (entry.state == State.OPEN || entry.state == State.EXPIRED)) {
            entry.state = State.RELEASED;
            return true;
        }
        if (entry.state != State.OPEN) {
            return false;
        }
        if (command instanceof RenewHold) {
            entry.renewedAt = now;
        }
        return true;
    }

    private Class<? extends LedgerReply> admit(ReserveUsage reserve, Instant now) {
        for (LimitRule limit : reserve.limits()) {
            Tally counter = counter(limit, limit.counterAt(now));
            long need = reserve.estimate().of(limit.metric());
            if (need > 0 && counter.used() + counter.held() + need > limit.cap() + counter.credit()) {
                return LedgerReply.Refused.class;
            }
        }
        Entry entry = new Entry();
        entry.reserve = reserve;
        entry.reservedAt = now;
        entry.renewedAt = now;
        calls.put(reserve.stamp().requestId(), entry);
        return LedgerReply.Accepted.class;
    }

    Tally counter(LimitRule limit, CounterKey key) {
        long used = 0;
        long held = 0;
        for (Entry call : calls.values()) {
            if (call.reserve.limits().contains(limit)
                    && limit.counterAt(call.reservedAt).equals(key)) {
                used += call.state == State.SETTLED && !call.forgivenOn.contains(key)
                        ? call.charged.of(limit.metric())
                        : 0;
                held += call.state == State.OPEN ? call.reserve.estimate().of(limit.metric()) : 0;
            }
        }
        return new Tally(used, held, credits.getOrDefault(key, 0L));
    }

    int count(State state) {
        return (int) calls.values().stream().filter(call -> call.state == state).count();
    }
}
