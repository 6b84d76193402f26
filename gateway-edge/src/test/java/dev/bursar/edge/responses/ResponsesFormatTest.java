package dev.bursar.edge.responses;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.translation.Links;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ResponsesFormatTest {
    private final ResponsesFormat format = new ResponsesFormat(Links.to(Provider.Api.OPENAI), "model");

    private static Stream<String> eventsIn(byte[] frames) {
        return new String(frames, UTF_8)
                .lines()
                .filter(line -> line.startsWith("event: "))
                .map(line -> line.substring(7));
    }

    private List<String> eventsInKeepAlives(int count) {
        return Stream.generate(format::keepAlive)
                .limit(count)
                .flatMap(ResponsesFormatTest::eventsIn)
                .toList();
    }

    @Test
    void aCallThatWaitsGetsCommentsAndThenCreatedAsItsFirstEvent() {
        assertThat(new String(format.keepAlive(), UTF_8)).startsWith(":");
        assertThat(eventsInKeepAlives(8)).isEmpty();
        assertThat(eventsInKeepAlives(11)).containsExactly("response.created", "keepalive");
    }

    @Test
    void aCreatedThatMayStillBeHeldBackIsFollowedByCommentsUntilCodexNeedsAnEvent() {
        format.frame(SseEvent.named(Trees.typed("response.created")));

        assertThat(eventsInKeepAlives(9)).isEmpty();
        assertThat(eventsInKeepAlives(1)).containsExactly("keepalive");
    }

    @Test
    void aFailureIsNeverTheFirstEvent() {
        ErrorReply error = ErrorReply.of(new Refusal(ErrorCode.BUDGET_BUSY, "No room."));

        assertThat(eventsIn(format.failure(error))).containsExactly("response.created", "response.failed");
    }
}
