package dev.bursar.query.usage;

import dev.bursar.kernel.usage.UsageQuery.Granularity;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;

/** Cuts time into the hours, days or months of a zone. This is done here, so that reports and limits agree on every zone's rules. */
final class Buckets {
    private Buckets() {}

    /** The start of each bucket that has part of the span. */
    static List<Instant> startsIn(Instant from, Instant until, Granularity size, ZoneId zone) {
        return Stream.iterate(
                        startOf(from.atZone(zone), size),
                        start -> start.toInstant().isBefore(until),
                        start -> next(start, size))
                .map(ZonedDateTime::toInstant)
                .toList();
    }

    private static ZonedDateTime startOf(ZonedDateTime time, Granularity size) {
        return switch (size) {
            case HOUR -> time.truncatedTo(ChronoUnit.HOURS);
            case DAY -> time.toLocalDate().atStartOfDay(time.getZone());
            case MONTH -> time.toLocalDate().withDayOfMonth(1).atStartOfDay(time.getZone());
        };
    }

    private static ZonedDateTime next(ZonedDateTime start, Granularity size) {
        ZonedDateTime later = switch (size) {
            case HOUR -> start.plusHours(1);
            case DAY -> start.plusDays(1);
            case MONTH -> start.plusMonths(1);
        };
        // Where clocks go back by half an hour, the hour would otherwise start again for ever.
        return startOf(later, size).isAfter(start) ? startOf(later, size) : later;
    }
}
