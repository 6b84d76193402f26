package dev.bursar.edge.metering;

import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.ledger.Share;
import dev.bursar.kernel.money.Money;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;

/** Works out what a refused call can ask for, from its limits as the ledger last gave them. */
record Fitting(
        ApplicableLimits limits, List<Headroom> rooms, Estimator estimator, OutputRange output, long promptTokens) {
    /** No model takes a longer prompt, so counting can stop here. */
    static final int LONGEST_PROMPT = 2_000_000;

    record Ask(int outputLimit, Share share) {}

    /** Of a shared limit, a key leaves a tenth to others, and half while they wait or if one call is to have several responses. */
    static int usualPercent(Estimator estimator, boolean othersWait) {
        return othersWait || estimator.answers() > 1 ? 50 : 90;
    }

    /** A key's only hold may be larger, or the limit could never be used up. */
    private int onlyHoldPercent() {
        return estimator.answers() > 1 ? 90 : 100;
    }

    Amounts need(int outputLimit) {
        return estimator.of(promptTokens, outputLimit);
    }

    /** Cover for a more expensive fallback is worth a wait, but neither a refusal nor a shorter response. */
    boolean canCoverFallbacks() {
        return !estimator
                        .forOwnTarget()
                        .of(promptTokens, output.max())
                        .costNanosUsd()
                        .equals(Money.ZERO)
                && fitsInTheEnd(output.max(), limits.share(onlyHoldPercent()));
    }

    /** The longest prompt that could fit, if a shorter one than this call's would help. */
    OptionalInt longestPrompt() {
        Share share = limits.share(usualPercent(estimator, true));
        Amounts asked = need(output.max());
        Amounts noPrompt = estimator.of(0, output.max());
        boolean matters = rooms.stream()
                .anyMatch(room -> !(room.fits(asked) && share.allows(room, asked))
                        && noPrompt.of(room.rule().metric())
                                < asked.of(room.rule().metric()));
        return matters
                ? highest(
                        1,
                        LONGEST_PROMPT,
                        prompt -> rooms.stream()
                                .allMatch(room -> room.fitsOnceHoldsEnd(
                                        estimator.forOwnTarget().of(prompt, output.min()))))
                : OptionalInt.empty();
    }

    /**
     * The output limit that is worth waiting for: the call's own, unless that can never fit.
     *
     * @throws Refusal if no waiting would help
     */
    int wantedOutput(Instant now) {
        Share alone = limits.share(onlyHoldPercent());
        int wanted = fitsInTheEnd(output.max(), alone) && estimator.answers() == 1 && output.chosenByClient()
                ? output.max()
                : highest(
                                output.useful(),
                                output.max(),
                                limit -> fitsInTheEnd(limit, limits.share(usualPercent(estimator, false))))
                        .orElseGet(() -> highest(output.min(), output.max(), limit -> fitsInTheEnd(limit, alone))
                                .orElse(output.min()));
        Amounts need = need(wanted);
        limits.refusals().requireUnspent(rooms, need, now);
        rooms.stream().filter(room -> !alone.allows(room, need, 0)).findFirst().ifPresent(room -> {
            throw limits.refusals().overShare(room, need, alone.percent());
        });
        return wanted;
    }

    /** @param lastChance whether even a very short response is better than waiting on */
    Optional<Ask> whatFitsNow(int wanted, boolean othersWait, boolean lastChance) {
        int least = output.chosenByClient() ? wanted : Math.min(wanted, lastChance ? output.min() : OutputRange.USEFUL);
        Share usual = limits.share(usualPercent(estimator, othersWait));
        OptionalInt within = highest(
                least,
                wanted,
                limit -> rooms.stream().allMatch(room -> room.fits(need(limit)) && usual.allows(room, need(limit))));
        if (within.isPresent()) {
            return Optional.of(new Ask(within.getAsInt(), usual));
        }
        OptionalInt alone =
                highest(least, wanted, limit -> blocker(limit, othersWait).isEmpty());
        return alone.isPresent()
                ? Optional.of(new Ask(alone.getAsInt(), limits.share(onlyHoldPercent())))
                : Optional.empty();
    }

    /** The first limit on which other holds leave no room for that output. */
    Optional<Headroom> blocker(int outputLimit, boolean othersWait) {
        Amounts need = need(outputLimit);
        Share usual = limits.share(usualPercent(estimator, othersWait));
        return rooms.stream()
                .filter(room -> !room.fits(need) || (room.heldByKey() > 0 && !usual.allows(room, need)))
                .findFirst();
    }

    /** A limit that the client chose is not lowered for a rate that will clear. */
    private boolean fitsInTheEnd(int outputLimit, Share share) {
        Amounts need = need(outputLimit);
        return rooms.stream()
                .allMatch(room -> (output.chosenByClient() && limits.isRate(room))
                        ? need.of(room.rule().metric()) <= room.cap()
                        : room.fitsOnceHoldsEnd(need) && share.allows(room, need, 0));
    }

    private static OptionalInt highest(int min, int max, IntPredicate fits) {
        if (!fits.test(min)) {
            return OptionalInt.empty();
        }
        int low = min;
        int high = max;
        while (low < high) {
            int middle = high - (high - low) / 2;
            if (fits.test(middle)) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return OptionalInt.of(low);
    }
}
