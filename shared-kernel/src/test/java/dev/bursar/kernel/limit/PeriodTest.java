package dev.bursar.kernel.limit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PeriodTest {
    @ParameterizedTest
    @CsvSource({
        "MINUTE,2028-02-29T23:59:00Z,2028-03-01T00:00:00Z",
        "HOURLY,2028-02-29T23:00:00Z,2028-03-01T00:00:00Z",
        "DAILY,2028-02-29T00:00:00Z,2028-03-01T00:00:00Z",
        "WEEKLY,2028-02-28T00:00:00Z,2028-03-06T00:00:00Z",
        "MONTHLY,2028-02-01T00:00:00Z,2028-03-01T00:00:00Z",
        "QUARTERLY,2028-01-01T00:00:00Z,2028-04-01T00:00:00Z",
        "LIFETIME,1970-01-01T00:00:00Z,"
    })
    void windowsFollowTheCalendar(Period period, Instant from, Instant until) {
        assertThat(period.windowAt(Instant.parse("2028-02-29T23:59:59.999Z"))).isEqualTo(new Window(from, until));
    }

    @ParameterizedTest
    @CsvSource({
        "DAILY,America/New_York,2030-03-10T12:00:00Z,2030-03-10T05:00:00Z,2030-03-11T04:00:00Z",
        "DAILY,America/New_York,2030-11-03T12:00:00Z,2030-11-03T04:00:00Z,2030-11-04T05:00:00Z",
        "DAILY,America/Sao_Paulo,2018-11-04T12:00:00Z,2018-11-04T03:00:00Z,2018-11-05T02:00:00Z",
        "HOURLY,America/New_York,2030-11-03T06:30:00Z,2030-11-03T06:00:00Z,2030-11-03T07:00:00Z",
        "HOURLY,Asia/Kathmandu,2030-01-01T00:00:00Z,2029-12-31T23:15:00Z,2030-01-01T00:15:00Z",
        "MONTHLY,Pacific/Auckland,2030-03-31T12:00:00Z,2030-03-31T11:00:00Z,2030-04-30T12:00:00Z"
    })
    void windowsFollowTheLocalClock(Period period, ZoneId zone, Instant time, Instant from, Instant until) {
        assertThat(period.windowAt(time, zone)).isEqualTo(new Window(from, until));
    }

    @ParameterizedTest
    @EnumSource(names = {"HOURLY", "DAILY", "WEEKLY"})
    void noChangeOfAnyZonesClocksLeavesAGapOrAnOverlap(Period period) {
        for (String name : ZoneId.getAvailableZoneIds()) {
            ZoneId zone = ZoneId.of(name);
            ZoneOffsetTransition change = zone.getRules().nextTransition(Instant.parse("2025-01-01T00:00:00Z"));
            for (int count = 0; count < 4 && change != null; count++) {
                for (int minutes = -90; minutes <= 90; minutes += 15) {
                    Instant time = change.getInstant().plusSeconds(minutes * 60L);
                    Window window = period.windowAt(time, zone);
                    assertThat(time).as(name).isAfterOrEqualTo(window.from()).isBefore(window.until());
                    assertThat(period.windowAt(window.until(), zone).from())
                            .as(name)
                            .isEqualTo(window.until());
                }
                change = zone.getRules().nextTransition(change.getInstant());
            }
        }
    }

    @Property(seed = "1", tries = 500)
    void windowsCoverTimeWithoutGapOrOverlap(
            @ForAll Period period, @ForAll @LongRange(max = 4_000_000_000L) long second) {
        Assume.that(period != Period.LIFETIME);
        Instant time = Instant.ofEpochSecond(second);
        Window window = period.windowAt(time);

        assertThat(time).isAfterOrEqualTo(window.from()).isBefore(window.until());
        assertThat(period.windowAt(window.until()).from()).isEqualTo(window.until());
    }
}
