package dev.bursar.edge.call;

import dev.bursar.edge.protocol.ErrorReply;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/** How long to wait before trying a target again. */
final class Backoff {
    private static final long FIRST_MILLIS = 250;
    private static final Pattern NUMBER = Pattern.compile("\\d{1,9}(\\.\\d{1,9})?");

    private Backoff() {}

    /** Doubles with each retry, and is never less than the provider asked for. Empty if the provider says that retrying is no use. */
    static Optional<Duration> before(
            int retriesDone, Map<String, String> headers, Instant now, RandomGenerator random) {
        if ("false".equals(headers.get(ErrorReply.SHOULD_RETRY))) {
            return Optional.empty();
        }
        long step = FIRST_MILLIS << retriesDone;
        return Optional.of(
                Duration.ofMillis(Math.max(step / 2, askedMillis(headers, now)) + random.nextLong(step / 2 + 1)));
    }

    private static long askedMillis(Map<String, String> headers, Instant now) {
        String millis = headers.getOrDefault("retry-after-ms", "");
        String after = headers.getOrDefault(ErrorReply.RETRY_AFTER, "0");
        if (NUMBER.matcher(millis).matches()) {
            return (long) Math.ceil(Double.parseDouble(millis));
        }
        try {
            return NUMBER.matcher(after).matches()
                    ? (long) Math.ceil(Double.parseDouble(after) * 1_000)
                    : Duration.between(now, ZonedDateTime.parse(after, DateTimeFormatter.RFC_1123_DATE_TIME))
                            .toMillis();
        } catch (DateTimeParseException unreadable) {
            return 0;
        }
    }
}
