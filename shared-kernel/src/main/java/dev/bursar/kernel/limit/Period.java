package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;

/** How often a limit starts afresh. Windows follow the calendar in UTC; weeks start on Monday. */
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
        LocalDate day = LocalDate.ofInstant(time, ZoneOffset.UTC);
        return switch (this) {
            case MINUTE -> window(time, ChronoUnit.MINUTES);
            case HOURLY -> window(time, ChronoUnit.HOURS);
            case DAILY -> window(day, 1, ChronoUnit.DAYS);
            case WEEKLY -> window(day.with(DayOfWeek.MONDAY), 1, ChronoUnit.WEEKS);
            case MONTHLY -> window(day.withDayOfMonth(1), 1, ChronoUnit.MONTHS);
            case QUARTERLY -> window(day.with(IsoFields.DAY_OF_QUARTER, 1), 3, ChronoUnit.MONTHS);
            case LIFETIME -> new Window(Instant.EPOCH, null);
        };
    }

    private static Window window(Instant time, ChronoUnit unit) {
        Instant from = time.truncatedTo(unit);
        return new Window(from, from.plus(1, unit));
    }

    private static Window window(LocalDate firstDay, int length, ChronoUnit unit) {
        return new Window(startOf(firstDay), startOf(firstDay.plus(length, unit)));
    }

    private static Instant startOf(LocalDate day) {
        return day.atStartOfDay(ZoneOffset.UTC).toInstant();
    }
}
