package dev.bursar.query.usage;

import dev.bursar.kernel.usage.UsageTotals;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Reads the histogram that the database's {@code latency_tally} packs into one number. */
final class LatencyTally {
    private static final int DIGITS_PER_BAND = 12;
    private static final double BANDS_PER_DOUBLING = 8;

    private LatencyTally() {}

    static UsageTotals.Latencies percentilesOf(String digits) {
        long[] counts = IntStream.iterate(digits.length(), end -> end > 0, end -> end - DIGITS_PER_BAND)
                .mapToLong(end -> Long.parseLong(digits, Math.max(0, end - DIGITS_PER_BAND), end, 10))
                .toArray();
        return new UsageTotals.Latencies(
                percentile(counts, 50), percentile(counts, 90), percentile(counts, 95), percentile(counts, 99));
    }

    private static @Nullable Long percentile(long[] counts, int percent) {
        long rank = Math.max(1, (LongStream.of(counts).sum() * percent + 99) / 100);
        for (int band = 0; band < counts.length; band++) {
            rank -= counts[band];
            if (rank <= 0) {
                return Math.round(Math.pow(2, (band + 0.5) / BANDS_PER_DOUBLING));
            }
        }
        return null;
    }
}
