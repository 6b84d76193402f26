package dev.bursar.kernel.limit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
