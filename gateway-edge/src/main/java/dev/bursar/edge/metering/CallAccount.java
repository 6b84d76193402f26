package dev.bursar.edge.metering;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.message.Stamp;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** One call's dealings with the ledger. While it is open it renews its hold, and it ends the hold at most once. */
public final class CallAccount {
    static final Duration RENEWAL_INTERVAL = LedgerCommand.HOLD_LIFETIME.dividedBy(3);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

    private final LedgerGateway ledger;
    private final Stamp stamp;
    private final Call call;
    private final Destination destination;
    private final Scheduler loop;
    private final AtomicBoolean mayHaveHold = new AtomicBoolean();
    private final Disposable.Swap renewals = Disposables.swap();

    private volatile List<LimitRule> watched = List.of();

    public CallAccount(LedgerGateway ledger, Stamp stamp, Call call, Destination destination, Scheduler loop) {
        this.ledger = ledger;
        this.stamp = stamp;
        this.call = call;
        this.destination = destination;
        this.loop = loop;
    }

    Mono<LedgerReply> reserve(Amounts estimate, List<LimitRule> limits) {
        // Set first: a reserve whose reply is never heard may still have been committed.
        mayHaveHold.set(true);
        watched = limits.stream()
                .filter(limit -> !limit.alerts().levels().isEmpty())
                .toList();
        return send(new ReserveUsage(stamp, call, destination, estimate, limits))
                .doOnNext(reply -> {
                    if (reply instanceof LedgerReply.Accepted) {
                        renewals.update(keepRenewing());
                    } else {
                        mayHaveHold.set(false);
                    }
                });
    }

    /** Sends the charge now. The result tells when it is committed, and need not be subscribed to. */
    public Mono<Void> settle(Outcome outcome, Charge charge) {
        return end(new SettleUsage(stamp, destination, outcome, charge, watched))
                .then();
    }

    /** Frees the hold now, unless it has ended. The result tells when that is done, and never fails. */
    public Mono<Void> release(Outcome outcome) {
        return end(new ReleaseUsage(stamp, destination, outcome, watched))
                .onErrorComplete()
                .then();
    }

    private Mono<LedgerReply> end(LedgerCommand command) {
        renewals.dispose();
        return mayHaveHold.getAndSet(false) ? send(command) : Mono.empty();
    }

    private Disposable keepRenewing() {
        return Mono.delay(RENEWAL_INTERVAL, loop)
                .flatMap(tick -> Mono.fromFuture(ledger.send(new RenewHold(stamp)), true))
                .onErrorComplete()
                .repeat()
                .subscribe();
    }

    private Mono<LedgerReply> send(LedgerCommand command) {
        // Giving up on the reply does not take the command back: a charge is still booked when the store returns.
        return Mono.fromFuture(ledger.send(command), true)
                .publishOn(loop)
                .timeout(LONGEST_WAIT, Mono.error(Refusal::storeUnavailable), loop);
    }
}
