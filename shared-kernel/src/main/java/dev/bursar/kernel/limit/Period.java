package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.zone.ZoneOffsetTransition;
import java.util.Optional;

/** How often a limit starts afresh. Windows follow the calendar; weeks start on Monday. */
public enum Period implements WireName {
    MINUTE,
    HOURLY,
    DAILY,
    WEEKLY,
    MONTHLY,
    QUARTERLY,
    LIFETIME;

    /** A limit this short paces calls, so a client that reaches it is told to retry. */
    public boolean isRate() {
        return this == MINUTE || this == HOURLY;
    }

    public Window windowAt(Instant time) {
        return windowAt(time, ZoneOffset.UTC);
    }

    public Window windowAt(Instant time, ZoneId zone) {
        LocalDate day = LocalDate.ofInstant(time, zone);
        return switch (this) {
            case MINUTE ->
                new Window(
                        time.truncatedTo(ChronoUnit.MINUTES),
                        time.truncatedTo(ChronoUnit.MINUTES).plusSeconds(60));
            case HOURLY -> hourAt(time, zone.getRules());
            case DAILY -> window(day, 1, ChronoUnit.DAYS, zone, time);
            case WEEKLY -> window(day.with(DayOfWeek.MONDAY), 1, ChronoUnit.WEEKS, zone, time);
            case MONTHLY -> window(day.withDayOfMonth(1), 1, ChronoUnit.MONTHS, zone, time);
            case QUARTERLY -> window(day.with(IsoFields.DAY_OF_QUARTER, 1), 3, ChronoUnit.MONTHS, zone, time);
            case LIFETIME -> new Window(Instant.EPOCH, null);
        };
    }

    /** A change of the clocks also ends an hour, since some move by half of one. */
    private static Window hourAt(Instant time, java.time.zone.ZoneRules rules) {
        Instant from = time.atOffset(rules.getOffset(time))
                .truncatedTo(ChronoUnit.HOURS)
                .toInstant();
        Instant until = from.plus(1, ChronoUnit.HOURS);
        return new Window(
                Optional.ofNullable(rules.previousTransition(time.plusNanos(1)))
                        .map(ZoneOffsetTransition::getInstant)
                        .filter(from::isBefore)
                        .orElse(from),
                Optional.ofNullable(rules.nextTransition(time))
                        .map(ZoneOffsetTransition::getInstant)
                        .filter(until::isAfter)
                        .orElse(until));
    }

    /** Where clocks go back across midnight, the date repeats, and those minutes belong to the later window. */
    private static Window window(LocalDate firstDay, int length, ChronoUnit unit, ZoneId zone, Instant time) {
        LocalDate next = firstDay.plus(length, unit);
        Instant until = next.atStartOfDay(zone).toInstant();
        return time.isBefore(until)
                ? new Window(firstDay.atStartOfDay(zone).toInstant(), until)
                : window(next, length, unit, zone, time);
    }
}
