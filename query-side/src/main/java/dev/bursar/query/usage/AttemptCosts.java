package dev.bursar.query.usage;

import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.usage.UsageRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives each of a call's attempts the cost that its row has now. The list that the call's node reported knows of no repricing. */
final class AttemptCosts {
    private AttemptCosts() {}

    /** Null for a call with only one attempt. */
    static @Nullable List<Trail.Try> of(List<UsageRecord> earlier, UsageRecord last) {
        List<Trail.Try> reported = last.details().trail().attempts();
        if (reported == null) {
            return earlier.isEmpty() ? null : fromRows(earlier, last);
        }
        List<Trail.Try> attempts = new ArrayList<>(reported);
        int next = 0;
        for (UsageRecord row : earlier) {
            // Free and skipped attempts have no row, so a row's number does not give its place in the list.
            OptionalInt place = IntStream.range(next, reported.size())
                    .filter(index -> isOf(row, reported.get(index)))
                    .findFirst();
            place.ifPresent(index -> attempts.set(index, reported.get(index).withCost(row.costNanosUsd())));
            next = place.isPresent() ? place.getAsInt() + 1 : next;
        }
        if (isCharged(last)) {
            IntStream.range(next, reported.size())
                    .filter(index -> reported.get(index).sent())
                    .max()
                    .ifPresent(index -> attempts.set(index, reported.get(index).withCost(last.costNanosUsd())));
        }
        return attempts;
    }

    /** A node that died reported no list. The rows know the charged attempts, and when each ended. */
    private static List<Trail.Try> fromRows(List<UsageRecord> earlier, UsageRecord last) {
        List<Trail.Try> attempts = new ArrayList<>();
        long startedMs = 0;
        for (UsageRecord row : earlier) {
            Trail.Try own = ownAttemptOf(row);
            attempts.add(new Trail.Try(
                    own.destination(),
                    true,
                    own.status(),
                    own.errorCode(),
                    startedMs,
                    own.latencyMs() - startedMs,
                    row.costNanosUsd()));
            startedMs = own.latencyMs();
        }
        if (isCharged(last)) {
            attempts.add(new Trail.Try(
                    last.destination(), true, 0, last.status().wireName(), startedMs, 0, last.costNanosUsd()));
        }
        return attempts;
    }

    private static boolean isOf(UsageRecord row, Trail.Try attempt) {
        Trail.Try own = ownAttemptOf(row);
        return attempt.sent()
                && attempt.destination().equals(own.destination())
                && attempt.status() == own.status()
                && Objects.equals(attempt.errorCode(), own.errorCode())
                && Objects.equals(attempt.costNanosUsd(), own.costNanosUsd());
    }

    private static Trail.Try ownAttemptOf(UsageRecord earlier) {
        return Objects.requireNonNull(earlier.details().trail().attempts()).get(0);
    }

    private static boolean isCharged(UsageRecord row) {
        return !row.details().trail().wasHit() && (row.hasUsage() || !Money.ZERO.equals(row.costNanosUsd()));
    }
}
