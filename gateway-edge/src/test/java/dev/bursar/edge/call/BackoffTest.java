package dev.bursar.edge.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackoffTest {
    private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");
    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0|other|x|125|250",
                "3|other|x|1000|2000",
                "0|retry-after|7|7000|7125",
                "0|retry-after-ms|1500.5|1501|1626",
                "0|retry-after|Tue, 1 Jan 2030 00:00:09 GMT|9000|9125",
                "0|retry-after|soon|125|250"
            })
    void waitsAreSpreadAndNeverShorterThanAsked(int retriesDone, String header, String value, long least, long most) {
        LongSummaryStatistics waits = Stream.generate(
                        () -> Backoff.before(retriesDone, Map.of(header, value), NOW, random)
                                .orElseThrow())
                .limit(20_000)
                .mapToLong(Duration::toMillis)
                .summaryStatistics();

        assertThat(List.of(waits.getMin(), waits.getMax())).containsExactly(least, most);
    }
}
