package dev.bursar.edge.openai;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.translation.Links;
import org.junit.jupiter.api.Test;

class ChatStreamTest {
    private static AnswerStream streamOf(int answers) {
        return new ChatRequest(("{\"model\":\"m\",\"messages\":[],\"n\":" + answers + "}").getBytes(UTF_8))
                .dialogueWith(Links.to(Provider.Api.OPENAI))
                .openStream();
    }

    private static String chunk(int index, String finish) {
        return "data: {\"choices\":[{\"index\":" + index + ",\"delta\":{\"content\":\"é\"},\"finish_reason\":" + finish
                + "}]}\n\n";
    }

    @Test
    void withSeveralAnswersOnlyTheLastFinishIsKeptBack() {
        String early = chunk(0, "null") + chunk(0, "\"stop\"") + chunk(1, "null");
        String last = chunk(1, "\"length\"");
        AnswerStream stream = streamOf(2);
        ChunkedBuffer frames = new ChunkedBuffer(Memory.UNCOUNTED);

        stream.accept(early.getBytes(UTF_8), frames);
        assertThat(stream.progress()).isEqualTo(Progress.ANSWERING);
        stream.accept(last.getBytes(UTF_8), frames);

        assertThat(stream.progress()).isEqualTo(Progress.COMPLETE);
        assertThat(new String(frames.toByteArray(), UTF_8)).isEqualTo(early);
        assertThat(new String(stream.ending(), UTF_8)).isEqualTo(last + "data: [DONE]\n\n");
    }

    @Test
    void doneWithNothingBeforeItIsNoAnswer() {
        AnswerStream stream = streamOf(1);

        stream.accept("data: [DONE]\n\n".getBytes(UTF_8), new ChunkedBuffer(Memory.UNCOUNTED));

        assertThat(stream.progress()).isEqualTo(Progress.ANSWERING);
    }
}
