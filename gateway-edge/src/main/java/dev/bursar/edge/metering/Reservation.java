package dev.bursar.edge.metering;

import dev.bursar.edge.metering.HoldRequest.Metered;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Gets one attempt its hold. If the first estimate does not fit, it tries in turn a tighter one, a lower output limit,
 * and waiting for other calls to end, because refusing a call that would have fitted is a fault too.
 */
public final class Reservation {
    /** Another target is better than a longer wait. */
    private static final Duration WAIT_BEFORE_DETOUR = Duration.ofSeconds(2);

    private final Holds holds;
    private final CallAccount account;
    private final Waiter waiter;
    private final HoldRequest request;
    private final ApplicableLimits limits;
    private final PromptSize prompt;
    private final HoldQueue.Ticket ticket;

    private Estimator estimator;
    private OutputRange output;
    private long promptTokens;
    private boolean counted;
    private boolean lastChanceTaken;
    /** Null to ask for all that the call wants. */
    private Fitting.@Nullable Ask lower;

    public Reservation(Holds holds, CallAccount account, Waiter waiter, HoldRequest request) {
        this.holds = holds;
        this.account = account;
        this.waiter = waiter;
        this.request = request;
        this.limits = request.limits();
        this.ticket = holds.queue().ticketFor(waiter.requester(), account.loop());
        if (request.size() instanceof Metered size) {
            prompt = size.demand().prompt();
            estimator = Estimator.of(size.demand(), size.route(), size.laterPrices());
        } else {
            prompt = new PromptSize.Known(0, 0);
            estimator = Estimator.flat(((HoldRequest.Flat) request.size()).cost());
        }
        this.output = outputRange();
        this.promptTokens = prompt.bound();
    }

    public Mono<Grant> obtain() {
        return Mono.defer(this::awaitEarlierCalls)
                .then(Mono.defer(this::ask).repeat().next())
                .doFinally(signal -> ticket.leave());
    }

    private Mono<Void> awaitEarlierCalls() {
        Optional<LimitRule> awaited =
                account.isHeld() ? Optional.empty() : ticket.awaitedByOwnKey(limits.rules(), this::wanted);
        return awaited.map(rule ->
                        count(Fitting.LONGEST_PROMPT).then(Mono.defer(() -> awaitTurn(rule, false, timeLeft(rule)))))
                .orElse(Mono.empty());
    }

    private Mono<Void> awaitTurn(LimitRule rule, boolean refused, Duration longest) {
        return ticket.awaitTurn(rule, wanted(rule), refused, longest).then(waiter.recheck());
    }

    private long wanted(LimitRule rule) {
        return estimator.forOwnTarget().of(promptTokens, output.max()).of(rule.metric());
    }

    /** Empty if it is to be tried again. */
    private Mono<Grant> ask() {
        Fitting.Ask asked = lower != null
                ? lower
                : new Fitting.Ask(output.max(), limits.share(Fitting.usualPercent(estimator, othersWait())));
        lower = null;
        Amounts estimate = estimator.of(promptTokens, asked.outputLimit());
        return account.claim(
                        request.destination(),
                        estimate,
                        limits,
                        asked.share(),
                        request.chargeIfExpired().apply(estimate))
                .flatMap(reply -> {
                    if (reply instanceof LedgerReply.Refused refused) {
                        return afterRefusal(refused.limits()).then(Mono.empty());
                    }
                    if (!(reply instanceof LedgerReply.Accepted accepted)) {
                        throw limits.refusals().refusalFor(reply);
                    }
                    ticket.leave();
                    return Mono.just(grant(estimate, asked.outputLimit(), accepted.limits()));
                });
    }

    private Grant grant(Amounts estimate, int outputLimit, List<Headroom> rooms) {
        if (!(request.size() instanceof Metered size)) {
            return new Grant(estimate, null, true, rooms, Mono.empty());
        }
        PromptSize known = counted ? new PromptSize.Known(promptTokens, prompt.guess()) : prompt;
        Mono<Void> promptCounted = LooseHold.watchIfLoose(
                holds,
                account,
                waiter.requester(),
                new LooseHold.Sizes(estimator, known, size.meter(), estimate),
                rooms);
        return new Grant(estimate, output.toSend(outputLimit), !size.demand().adjustable(), rooms, promptCounted);
    }

    private Mono<Void> afterRefusal(List<Headroom> rooms) {
        Fitting fitting = fittingTo(rooms);
        // Counting stops at what could fit, so a spent budget cannot be used to burn processor time.
        OptionalInt longestPrompt = counted ? OptionalInt.empty() : fitting.longestPrompt();
        if (longestPrompt.isPresent()) {
            return count(longestPrompt.getAsInt());
        }
        if (!fitting.canCoverFallbacks() || waiter.waited().compareTo(holds.longestWait()) >= 0) {
            estimator = estimator.forOwnTarget();
            output = outputRange();
        }
        return lowerOrWait(fittingTo(rooms));
    }

    private Mono<Void> lowerOrWait(Fitting fitting) {
        refuseIfRateIsAvoidable(fitting);
        int wanted = fitting.wantedOutput(holds.now());
        Headroom blocker =
                fitting.blocker(wanted, othersWait()).orElse(fitting.rooms().get(0));
        Duration left = timeLeft(blocker.rule());
        lower = lastChanceTaken
                ? null
                : fitting.whatFitsNow(wanted, othersWait(), left.isZero()).orElse(null);
        if (lower != null) {
            lastChanceTaken = left.isZero();
            return Mono.empty();
        }
        if (left.isZero()) {
            throw limits.refusals().busy(blocker, fitting.need(output.chosenByClient() ? wanted : output.min()));
        }
        if (account.isHeld() && !ticket.isInLine()) {
            // Calls that kept an earlier attempt's hold could be waiting for each other.
            account.renew(Charge.NONE.amounts());
        }
        holds.tightenOn(waiter.requester().tenantId(), blocker.rule().limitId());
        return awaitTurn(blocker.rule(), true, left);
    }

    /** Another target is better than a wait, or than a response that is cut very short. */
    private void refuseIfRateIsAvoidable(Fitting fitting) {
        Amounts worthwhile = fitting.need(output.chosenByClient() ? output.max() : output.useful());
        for (Headroom room : fitting.rooms()) {
            if (limits.isRate(room)
                    && !room.fits(worthwhile)
                    && request.avoidable().test(room.rule().limitId())) {
                throw limits.refusals().spent(room, worthwhile, holds.now());
            }
        }
    }

    private Fitting fittingTo(List<Headroom> rooms) {
        return new Fitting(limits, rooms, estimator, output, promptTokens);
    }

    private OutputRange outputRange() {
        return request.size() instanceof Metered size
                ? OutputRange.of(size.demand(), size.route(), estimator, limits.rules())
                : OutputRange.NONE;
    }

    /** A prompt that cannot be counted in time keeps its rough bound. */
    private Mono<Void> count(long enough) {
        counted = true;
        return holds.count(prompt, enough, waiter.requester())
                .publishOn(account.loop())
                .timeout(holds.longestWait().plus(WAIT_BEFORE_DETOUR), Mono.empty(), account.loop())
                .doOnNext(tokens -> promptTokens = Math.min(promptTokens, tokens))
                .then();
    }

    private boolean othersWait() {
        return ticket.othersWait(limits.rules());
    }

    private Duration timeLeft(LimitRule awaited) {
        Duration longest =
                request.avoidable().test(awaited.limitId()) && WAIT_BEFORE_DETOUR.compareTo(holds.longestWait()) < 0
                        ? WAIT_BEFORE_DETOUR
                        : holds.longestWait();
        Duration left = longest.minus(waiter.waited());
        return left.isNegative() || waiter.exchange().isClientGone() ? Duration.ZERO : left;
    }
}
