package dev.bursar.command.ledger;

import dev.bursar.command.ledger.Ledger.Decision;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LedgerCommand.Claim;
import dev.bursar.kernel.ledger.LedgerCommand.MoveHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.HoldMoved;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReserved;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.ledger.Tally;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.message.Stamp;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Decides whether a hold may be made or moved. */
record Claims(Counters counters, Breakers breakers, Collection<Hold> open) {
    Decision reserve(ReserveUsage command, Stamp stamp, Instant expiresAt) {
        List<Headroom> rooms = new ArrayList<>();
        List<Posting> postings = new ArrayList<>();
        for (LimitRule rule : command.limits()) {
            Headroom room = withKeysHolds(rule.headroomAt(stamp.at(), counters::get), command, command.call());
            rooms.add(room);
            postings.add(holding(room, command.estimate().of(rule.metric())));
        }
        return admit(
                command,
                rooms,
                new UsageReserved(
                        stamp,
                        command.call(),
                        command.destination(),
                        command.estimate(),
                        postings,
                        expiresAt,
                        command.chargeIfExpired()));
    }

    Decision move(MoveHold command, Hold hold, Stamp stamp) {
        List<Headroom> rooms = new ArrayList<>();
        List<Posting> postings = new ArrayList<>();
        for (LimitRule rule : command.limits()) {
            Optional<Posting> own = hold.postingOn(rule);
            Headroom room = withKeysHolds(
                    own.map(held -> roomApartFrom(held, rule))
                            .orElseGet(() -> rule.headroomAt(stamp.at(), counters::get)),
                    command,
                    hold.call());
            rooms.add(room);
            postings.add(holding(
                    room,
                    own.filter(Claims::isCountedRequest).isPresent()
                            ? 0
                            : command.estimate().of(rule.metric())));
        }
        List<Posting> released = hold.postings().stream()
                .map(held -> leaves(command, held)
                                && command.counted().contains(held.counter().limitId())
                        ? new Posting(held.counter(), held.metric(), held.cap(), -held.held(), held.held(), null)
                        : held.released())
                .toList();
        return admit(
                command,
                rooms,
                new HoldMoved(
                        stamp,
                        command.destination(),
                        command.estimate(),
                        released,
                        postings,
                        command.attempt(),
                        command.chargeIfExpired()));
    }

    private Decision admit(Claim claim, List<Headroom> rooms, LedgerEvent event) {
        for (Headroom room : rooms) {
            if (room.rule().group() != null
                    && counters.size() >= Ledger.MOST_COUNTERS
                    && !counters.has(room.counter())) {
                return Decision.refuse(new LedgerReply.Crowded(room.rule().limitId(), Ledger.MOST_COUNTERS));
            }
        }
        if (!rooms.stream()
                .allMatch(room -> room.fits(claim.estimate()) && claim.share().allows(room, claim.estimate()))) {
            return Decision.refuse(new LedgerReply.Refused(rooms));
        }
        return breakers.suspensionOf(claim.destination(), event.stamp().at())
                .map(Decision::refuse)
                .orElseGet(() -> new Decision(List.of(event), new LedgerReply.Accepted(rooms)));
    }

    /** On a limit that the call holds already, it stays in the window in which it began. */
    private Headroom roomApartFrom(Posting own, LimitRule rule) {
        Headroom room = rule.headroomAt(own.counter().from(), counters::get);
        Tally all = room.tally();
        return room.with(new Tally(
                Math.max(0, all.used() - (isCountedRequest(own) ? 1 : 0)), all.held() - own.held(), all.credit()));
    }

    /** The holds are added up only if all of them together would be more than the share, which is rare. */
    private Headroom withKeysHolds(Headroom room, Claim claim, Call call) {
        if (room.tally().held() == 0
                || claim.share().allows(room, claim.estimate(), room.tally().held())) {
            return room;
        }
        CounterKey counter = room.counter();
        return room.withHeldByKey(open.stream()
                .filter(hold -> hold.hasCallerOf(call)
                        && !hold.reserved().requestId().equals(claim.stamp().requestId()))
                .mapToLong(hold -> hold.heldOn(counter))
                .sum());
    }

    /** A call is one request, however many of its attempts are charged. */
    private static boolean isCountedRequest(Posting held) {
        return held.metric() == Metric.REQUESTS && held.held() == 0;
    }

    private static boolean leaves(MoveHold move, Posting held) {
        return move.limits().stream()
                .noneMatch(rule -> rule.limitId().equals(held.counter().limitId())
                        && Objects.equals(rule.group(), held.counter().group()));
    }

    private static Posting holding(Headroom room, long amount) {
        return new Posting(room.counter(), room.rule().metric(), room.cap(), amount, 0, null);
    }
}
