package dev.bursar.edge.call;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.metering.BillingRules;
import dev.bursar.edge.metering.BillingRules.Basis;
import dev.bursar.edge.metering.BillingRules.Ending;
import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.telemetry.Telemetry;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Outcome;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Puts each attempt of a call in the books once, as {@link BillingRules} say, and ends the call's hold. */
final class CallSettlement {
    /** The status that proxies log for a client that closed its connection. */
    private static final int CLIENT_CLOSED = 499;

    private static final int OK = 200;

    private final Exchange exchange;
    private final CallAccount account;
    private final CallTrail trail;
    private final Telemetry.Watch watch;
    private State state = new Idle();
    /** Of all attempts that have stopped. */
    private @Nullable Charge total;

    private sealed interface State {}

    private record Idle() implements State {}

    private record Running(Attempt attempt, long startedMs) implements State {}

    /**
     * @param miss null unless the attempt failed by itself
     * @param owed its charge, until the ledger has that
     */
    private record Stopped(
            Route route,
            @Nullable Miss miss,
            boolean callerCaused,
            @Nullable Charge owed) implements State {}

    private record Booked() implements State {}

    CallSettlement(Exchange exchange, CallAccount account, Screening screening, Telemetry.Watch watch) {
        this.exchange = exchange;
        this.account = account;
        this.trail = new CallTrail(exchange, screening);
        this.watch = watch;
        account.renewWith(this::chargeIfExpired);
    }

    CallAccount account() {
        return account;
    }

    CallTrail trail() {
        return trail;
    }

    Telemetry.Watch watch() {
        return watch;
    }

    synchronized Charge total() {
        return requireNonNullElse(total, Charge.NONE);
    }

    /** Call this once the attempt has the hold. If the call has ended meanwhile, the attempt cannot be sent. */
    synchronized void start(Attempt attempt) {
        if (state instanceof Booked) {
            attempt.close();
        } else {
            state = new Running(attempt, exchange.elapsedMillis());
            trail.noteStart(attempt);
        }
    }

    synchronized void attemptFailed(Miss miss, boolean callerCaused) {
        if (state instanceof Running running) {
            Charge owed = stop(
                    running,
                    Ending.of(requireNonNull(miss.getCause())),
                    miss.status(),
                    miss.error().code());
            state = new Stopped(running.attempt().link().route(), miss, callerCaused, owed);
        }
    }

    /** Books the attempt that has failed, so that the next is held on top of its charge. */
    synchronized Mono<Void> settleAttempt() {
        if (!(state instanceof Stopped stopped) || stopped.owed() == null) {
            return Mono.empty();
        }
        return account.settleAttempt(trail.outcomeOfAttempt(requireNonNull(stopped.miss())), stopped.owed())
                .doOnSuccess(done -> forgetDebt(stopped));
    }

    /** A crash during the pause must book neither more nor less than the attempts so far. */
    synchronized Mono<Void> beforePause() {
        if (state instanceof Stopped stopped && stopped.owed() == null) {
            account.renew(null);
        }
        return settleAttempt();
    }

    /** The client must not get the end of its response before the result completes. */
    Mono<Void> succeed() {
        return exchange.isClientGone()
                ? end(Ending.CUT_OFF, CallStatus.CANCELLED, CLIENT_CLOSED, null)
                : end(Ending.CUT_OFF, CallStatus.SUCCEEDED, OK, null);
    }

    /** Books at once, unless the call has been booked. The result tells when that is done, and never fails. */
    Mono<Void> fail(Throwable failure, boolean inStream) {
        ErrorReply error = ErrorReply.of(failure);
        return end(
                        Ending.of(failure),
                        CallStatus.FAILED,
                        inStream ? OK : exchange.protocol().statusOf(error),
                        error.code())
                .onErrorComplete();
    }

    @SuppressWarnings("CheckReturnValue") // The command is sent at once, and nobody waits for the reply.
    void failQuietly(Throwable failure) {
        fail(failure, false);
    }

    /** The client has left. */
    @SuppressWarnings("CheckReturnValue") // The command is sent at once, and nobody waits for the reply.
    void cancel() {
        end(Ending.CUT_OFF, CallStatus.CANCELLED, CLIENT_CLOSED, null);
    }

    private synchronized Mono<Void> end(Ending ending, CallStatus status, int httpStatus, @Nullable ErrorCode error) {
        if (state instanceof Booked) {
            return Mono.empty();
        }
        if (state instanceof Running running) {
            state = new Stopped(
                    running.attempt().link().route(), null, false, stop(running, ending, httpStatus, error));
        }
        Stopped last = state instanceof Stopped stopped ? stopped : null;
        state = new Booked();
        Outcome outcome = trail.outcomeOfCall(status, httpStatus, error, last != null && last.callerCaused());
        Mono<Void> booked = account.end(outcome, last == null ? null : last.owed());
        watch.booked(outcome, last == null ? null : last.route(), total);
        return booked;
    }

    private @Nullable Charge stop(Running running, Ending ending, int status, @Nullable ErrorCode error) {
        Attempt attempt = running.attempt();
        Basis basis = BillingRules.basisOf(attempt.close(), ending);
        Charge charge = attempt.chargeOn(basis);
        if (basis != Basis.NONE) {
            account.countAgainstRates();
        }
        if (charge != null) {
            total = total == null ? charge : charge.after(total);
            exchange.addCost(charge.amounts().costNanosUsd());
            watch.charged(attempt.link().route().provider().name(), charge);
        }
        trail.noteEnd(attempt, running.startedMs(), status, error, charge);
        return charge;
    }

    private synchronized void forgetDebt(Stopped stopped) {
        if (stopped.equals(state)) {
            state = new Stopped(stopped.route(), stopped.miss(), stopped.callerCaused(), null);
        }
    }

    /** An attempt that has its hold is about to be sent, if it has not been. */
    private synchronized @Nullable Charge chargeIfExpired() {
        if (state instanceof Running running && !running.attempt().tape().isReplay()) {
            Stage stage = running.attempt().progress().stage();
            return running.attempt()
                    .chargeOn(BillingRules.basisOf(stage == Stage.UNSENT ? Stage.SENT : stage, Ending.CUT_OFF));
        }
        return state instanceof Stopped stopped ? stopped.owed() : null;
    }
}
