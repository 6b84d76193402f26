package dev.bursar.edge.metering;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.MoveHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.RenewHold;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.SettleAttempt;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Share;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.message.Stamp;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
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
    private final Scheduler loop;
    private final Runnable onRelease;
    private final Disposable.Swap renewals = Disposables.swap();
    private final Disposable.Swap ofAttempt = Disposables.swap();
    private final Set<LimitId> counted = new HashSet<>();
    private Supplier<@Nullable Charge> chargeIfExpired = () -> null;
    private State state = new None();
    private boolean ledgerHasFailed;

    private sealed interface State {}

    private record None() implements State {}

    /** A reserve whose reply is never heard may still have been committed. */
    private record Asked(Destination destination) implements State {}

    private record Held(int attempt, Destination destination, ApplicableLimits limits) implements State {}

    private record Ended() implements State {}

    /** @param onRelease runs when the ledger has committed something that may have made room */
    CallAccount(LedgerGateway ledger, Stamp stamp, Call call, Scheduler loop, Runnable onRelease) {
        this.ledger = ledger;
        this.stamp = stamp;
        this.call = call;
        this.loop = loop;
        this.onRelease = onRelease;
    }

    Scheduler loop() {
        return loop;
    }

    synchronized boolean isHeld() {
        return state instanceof Held;
    }

    /** Each renewal tells the ledger what to book if this node is not heard from again. */
    public synchronized void renewWith(Supplier<@Nullable Charge> chargeSoFar) {
        chargeIfExpired = chargeSoFar;
    }

    /** For a call that uses nothing, but is to have a record. */
    public Mono<Void> open(Destination destination) {
        return claim(destination, Charge.NONE.amounts(), ApplicableLimits.NONE, Share.ALL, null)
                .then();
    }

    /** Makes the hold, or takes it to the call's next attempt. */
    synchronized Mono<LedgerReply> claim(
            Destination to, Amounts estimate, ApplicableLimits limits, Share share, @Nullable Charge ifExpired) {
        if (state instanceof Ended) {
            return Mono.just(new LedgerReply.Ignored());
        }
        Mono<LedgerReply> reply;
        if (state instanceof Held held) {
            reply = send(new MoveHold(
                    stamp,
                    held.attempt() + 1,
                    to,
                    estimate,
                    limits.rules(),
                    share,
                    inBrief(ifExpired),
                    Set.copyOf(counted)));
        } else {
            state = new Asked(to);
            reply = send(new ReserveUsage(stamp, call, to, estimate, limits.rules(), share, inBrief(ifExpired)));
        }
        return reply.doOnNext(heard -> claimed(heard, to, limits));
    }

    /** It is disposed of when the hold goes to another attempt, or ends. */
    void duringAttempt(Disposable work) {
        ofAttempt.update(work);
    }

    /** The attempt that has the hold has reached its provider. */
    public synchronized void countAgainstRates() {
        if (state instanceof Held held) {
            held.limits().onlyRequestRates().rules().forEach(rule -> counted.add(rule.limitId()));
        }
    }

    /** @param tighter what the hold is to shrink to; null to leave it as it is */
    @SuppressWarnings("CheckReturnValue") // The command is sent at once, and the next renewal makes up for a lost one.
    public void renew(@Nullable Amounts tighter) {
        renewal(tighter);
    }

    /** Books an attempt that another is to follow. If this fails, end the call with the same charge, which is then booked once. */
    public synchronized Mono<Void> settleAttempt(Outcome outcome, Charge charge) {
        ofAttempt.update(null);
        Mono<LedgerReply> reply = state instanceof Held held
                ? release(new SettleAttempt(
                        stamp, held.attempt(), outcome, charge, held.limits().withAlerts()))
                : Mono.empty();
        return reply.filter(LedgerReply.Accepted.class::isInstance)
                .switchIfEmpty(Mono.error(Refusal::storeUnavailable))
                .then();
    }

    /**
     * Ends the hold now. The result tells when that is committed, and need not be subscribed to.
     *
     * @param charge null if the last attempt is free, in which case the result never fails
     */
    public synchronized Mono<Void> end(Outcome outcome, @Nullable Charge charge) {
        State last = state instanceof Asked asked ? new Held(1, asked.destination(), ApplicableLimits.NONE) : state;
        state = new Ended();
        renewals.dispose();
        ofAttempt.dispose();
        if (!(last instanceof Held held)) {
            return Mono.empty();
        }
        List<LimitRule> watched = held.limits().withAlerts();
        Mono<LedgerReply> ended = release(
                charge == null
                        ? new ReleaseUsage(stamp, held.destination(), outcome, watched, Set.copyOf(counted))
                        : new SettleUsage(stamp, held.destination(), outcome, charge, watched, Set.copyOf(counted)));
        // An ending outlasts an outage, but the client of a call that has failed of it need not wait for that.
        return ledgerHasFailed
                ? Mono.empty()
                : ended.onErrorComplete(failure -> charge == null).then();
    }

    private synchronized void claimed(LedgerReply reply, Destination to, ApplicableLimits limits) {
        boolean accepted = reply instanceof LedgerReply.Accepted;
        if (state instanceof Asked) {
            state = accepted ? new Held(1, to, limits) : new None();
            renewals.update(accepted ? keepRenewing() : null);
        } else if (state instanceof Held held && accepted) {
            state = new Held(held.attempt() + 1, to, limits);
            ofAttempt.update(null);
        }
    }

    private Disposable keepRenewing() {
        return Mono.delay(RENEWAL_INTERVAL, loop)
                .flatMap(tick -> renewal(null))
                .onErrorComplete()
                .repeat()
                .subscribe();
    }

    private Mono<LedgerReply> renewal(@Nullable Amounts tighter) {
        State now;
        Supplier<@Nullable Charge> soFar;
        synchronized (this) {
            now = state;
            soFar = chargeIfExpired;
        }
        if (!(now instanceof Held held)) {
            return Mono.empty();
        }
        // The charge is read outside this lock, since its owner calls in here with its own lock taken.
        CompletableFuture<LedgerReply> reply =
                ledger.send(new RenewHold(stamp, held.attempt(), inBrief(soFar.get()), tighter));
        return Mono.fromFuture(tighter == null ? reply : reply.whenComplete((heard, failure) -> onRelease.run()), true);
    }

    private Mono<LedgerReply> release(LedgerCommand command) {
        return await(ledger.send(command).whenComplete((heard, failure) -> onRelease.run()));
    }

    private Mono<LedgerReply> send(LedgerCommand command) {
        return await(ledger.send(command));
    }

    /** Giving up on the reply does not take the command back: a charge is still booked when the store returns. */
    private Mono<LedgerReply> await(CompletableFuture<LedgerReply> reply) {
        return Mono.fromFuture(reply, true)
                .publishOn(loop)
                .timeout(LONGEST_WAIT, Mono.error(Refusal::storeUnavailable), loop)
                .doOnError(failure -> noteFailure());
    }

    private synchronized void noteFailure() {
        ledgerHasFailed = true;
    }

    private static @Nullable Charge inBrief(@Nullable Charge charge) {
        return charge == null ? null : charge.inBrief();
    }
}
