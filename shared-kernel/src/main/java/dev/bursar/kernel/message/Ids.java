package dev.bursar.kernel.message;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Makes ids that sort by creation time, which keeps index inserts local. The prefix keeps them unique across aggregate
 * types, as the event store requires. Ids are not secrets.
 */
public final class Ids {
    private static final String ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
    private static final int TIME_DIGITS = 9;
    private static final int RANDOM_DIGITS = 12;

    private Ids() {}

    public static String next(String prefix) {
        StringBuilder id = new StringBuilder(prefix).append('_');
        appendBase32(id, System.currentTimeMillis(), TIME_DIGITS);
        appendBase32(id, ThreadLocalRandom.current().nextLong(), RANDOM_DIGITS);
        return id.toString();
    }

    private static void appendBase32(StringBuilder id, long value, int digits) {
        for (int digit = digits - 1; digit >= 0; digit--) {
            id.append(ALPHABET.charAt((int) (value >>> (5 * digit)) & 31));
        }
    }
}
