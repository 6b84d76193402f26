package dev.bursar.edge.openai;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.kernel.secret.Secret;
import java.io.ByteArrayOutputStream;
import org.junit.jupiter.api.Test;

class ChatStreamTest {
    private static String chunk(int index, String finish) {
        return "data: {\"choices\":[{\"index\":" + index + ",\"delta\":{\"content\":\"é\"},\"finish_reason\":" + finish
                + "}]}\n\n";
    }

    @Test
    void withSeveralAnswersOnlyTheLastFinishIsKeptBack() {
        String early = chunk(0, "null") + chunk(0, "\"stop\"") + chunk(1, "null");
        String last = chunk(1, "\"length\"");
        ChatStream stream = new ChatStream(new Secret("key"), new UsageMeter(), 2, false);
        ByteArrayOutputStream frames = new ByteArrayOutputStream();

        stream.accept(early.getBytes(UTF_8), frames);
        assertThat(stream.isComplete()).isFalse();
        for (byte next : last.getBytes(UTF_8)) {
            stream.accept(new byte[] {next}, frames);
        }

        assertThat(stream.isComplete()).isTrue();
        assertThat(frames.toString(UTF_8)).isEqualTo(early);
        assertThat(new String(stream.ending(), UTF_8)).isEqualTo(last + "data: [DONE]\n\n");
    }

    @Test
    void doneWithNothingBeforeItIsNoAnswer() {
        ChatStream stream = new ChatStream(new Secret("key"), new UsageMeter(), 1, false);

        stream.accept("data: [DONE]\n\n".getBytes(UTF_8), new ByteArrayOutputStream());

        assertThat(stream.isComplete()).isFalse();
    }
}
