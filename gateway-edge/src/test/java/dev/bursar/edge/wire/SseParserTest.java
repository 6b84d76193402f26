package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class SseParserTest {
    private static final byte[] STREAM =
            "\uFEFFdata: 世界🙂\r\n\r\n: comment\n\nevent: delta\rdata:a\rdata:  b\rid: 7\r\rdata\n\ndata: last"
                    .getBytes(UTF_8);
    private static final List<SseEvent> EVENTS =
            List.of(SseEvent.of("世界🙂"), new SseEvent("delta", "a\n b"), SseEvent.of(""), SseEvent.of("last"));

    @Test
    void everyWayOfSplittingInThreeGivesTheSameEvents() {
        for (int first = 0; first <= STREAM.length; first++) {
            for (int second = first; second <= STREAM.length; second++) {
                SseParser parser = new SseParser();
                List<SseEvent> events = new ArrayList<>(parser.feed(Arrays.copyOfRange(STREAM, 0, first)));
                events.addAll(parser.feed(Arrays.copyOfRange(STREAM, first, second)));
                events.addAll(parser.feed(Arrays.copyOfRange(STREAM, second, STREAM.length)));
                events.addAll(parser.finish());

                assertThat(events).as("split at %d and %d", first, second).isEqualTo(EVENTS);
            }
        }
    }

    @Test
    void whatIsWrittenReadsBack() {
        assertThat(EVENTS)
                .allSatisfy(event ->
                        assertThat(new SseParser().feed(event.toBytes())).containsExactly(event));
    }

    @Test
    void anEventThatNeverEndsIsRefused() {
        SseParser parser = new SseParser();
        parser.feed(new byte[SseParser.MAX_EVENT_BYTES]);

        assertThatThrownBy(() -> parser.feed(new byte[1])).isInstanceOf(Refusal.class);
    }
}
