package dev.bursar.edge.metering;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.node.Requester;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToLongFunction;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** An admitted hold that is larger than it need be, because its prompt was not counted or it covers a more expensive fallback. */
final class LooseHold implements Disposable {
    /** Most calls have ended by then, or their provider has counted the prompt. */
    private static final Duration DELAY = Duration.ofSeconds(1);

    private static final Duration LONGEST_COUNT = Duration.ofSeconds(10);
    private static final int LEAST_SPARE_TOKENS = 1_024;
    /** Room is short if this many holds as loose as this one would fill it. */
    private static final int SHORT_ROOM_HOLDS = 200;

    private final Holds holds;
    private final CallAccount account;
    private final Requester requester;
    private final Sizes sizes;
    private final List<Headroom> rooms;
    private final Disposable.Composite work = Disposables.composite();
    private final Sinks.Empty<Void> done = Sinks.empty();
    private final AtomicBoolean tightened = new AtomicBoolean();

    /** @param meter has the provider's count of the prompt, if that comes early */
    record Sizes(Estimator estimator, PromptSize prompt, UsageMeter meter, Amounts reserved) {
        Amounts with(long promptTokens, boolean coversFallbacks) {
            TokenUsage held = reserved.tokens();
            return (coversFallbacks ? estimator : estimator.forOwnTarget())
                    .of(Math.min(promptTokens, held.input()), (int)
                            Math.min(Integer.MAX_VALUE, held.output() / estimator.answers()));
        }
    }

    private LooseHold(Holds holds, CallAccount account, Requester requester, Sizes sizes, List<Headroom> rooms) {
        this.holds = holds;
        this.account = account;
        this.requester = requester;
        this.sizes = sizes;
        this.rooms = rooms;
    }

    /**
     * Tightens the hold soon if room is short, and else when a call has to wait for that room.
     *
     * @return completes when the prompt may be dropped; after that only the provider's count can tighten the hold
     */
    static Mono<Void> watchIfLoose(
            Holds holds, CallAccount account, Requester requester, Sizes sizes, List<Headroom> all) {
        Amounts reserved = sizes.reserved();
        long likelyTokens = sizes.prompt().guess() + LEAST_SPARE_TOKENS;
        if (reserved.tokens().input() <= likelyTokens
                && sizes.estimator().prices().size() <= 1) {
            return Mono.empty();
        }
        Amounts likely = sizes.with(likelyTokens, false);
        ToLongFunction<Headroom> spare = room ->
                reserved.of(room.rule().metric()) - likely.of(room.rule().metric());
        List<Headroom> rooms =
                all.stream().filter(room -> spare.applyAsLong(room) > 0).toList();
        if (rooms.isEmpty()) {
            return Mono.empty();
        }
        LooseHold hold = new LooseHold(holds, account, requester, sizes, rooms);
        hold.work.add(holds.watch(requester.tenantId(), hold));
        account.duringAttempt(hold);
        if (rooms.stream()
                .anyMatch(room -> room.tally().held() > room.remaining()
                        || spare.applyAsLong(room) > room.remaining() / SHORT_ROOM_HOLDS)) {
            hold.work.add(Mono.delay(DELAY, account.loop()).subscribe(tick -> hold.tighten()));
            return hold.done.asMono().timeout(LONGEST_COUNT, Mono.empty(), account.loop());
        }
        return Mono.empty();
    }

    boolean isOn(LimitId limitId) {
        return rooms.stream().anyMatch(room -> room.rule().limitId().equals(limitId));
    }

    void tighten() {
        if (tightened.compareAndSet(false, true)) {
            work.add(promptTokens()
                    .publishOn(account.loop())
                    .onErrorReturn(sizes.prompt().bound())
                    .doFinally(signal -> done.tryEmitEmpty())

                    // No fallback follows output.
                    .map(tokens -> sizes.with(tokens, !sizes.meter().hasOutput()))
                    .filter(tighter -> !tighter.equals(sizes.reserved()))
                    .subscribe(account::renew));
        }
    }

    @Override
    public void dispose() {
        work.dispose();
        done.tryEmitEmpty();
    }

    /** The provider's first count is not its last if search results are added to the prompt, or a fallback model reads it again. */
    private Mono<Long> promptTokens() {
        OptionalLong reported = sizes.meter().reportedInput();
        PromptSize prompt = sizes.prompt();
        return reported.isPresent()
                        && sizes.estimator().items().equals(Extras.NONE)
                        && prompt.guess() <= sizes.meter().promptGuess()
                ? Mono.just(reported.getAsLong())
                : holds.count(prompt, Fitting.LONGEST_PROMPT, requester)
                        .map(count -> Math.max(count, prompt.guess()))
                        .defaultIfEmpty(prompt.bound());
    }
}
