package dev.bursar.edge.protocol;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Held;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Client and provider speak the same protocol: the answer is metered, and reaches the client as the provider wrote it. */
public class PassThrough implements Dialogue {
    /** Bulky members that metering does not look at. */
    private static final Set<String> BULK =
            Set.of("logprobs", "logprobsResult", "embedding", "values", "b64_json", "words", "segments");

    private static final int MAX_KEPT_BYTES = 1024 * 1024;

    private static final int EVENT_BYTES = 128;

    private final Held<Draft> request;
    private final AnswerReader reader;
    private final Supplier<StreamFormat> format;

    public PassThrough(Draft request, AnswerReader reader, Supplier<StreamFormat> format) {
        this.request = Held.of(request);
        this.reader = reader;
        this.format = format;
    }

    /** Whether the client gets this event. */
    protected boolean forwards(JsonNode event) {
        return true;
    }

    protected Set<String> unread() {
        return BULK;
    }

    @Override
    public Outbound request(@Nullable Integer outputLimit) {
        return request.get().with(outputLimit);
    }

    @Override
    public byte[] readAnswer(byte[] body) {
        reader.readWhole(Trees.readOrMissing(body, unread()));
        return body;
    }

    @Override
    public AnswerStream openStream() {
        return new FramedStream(reader, format.get(), unread()) {
            private final List<SseEvent> kept = new ArrayList<>();
            private int keptBytes;
            private int chargedBytes;

            @Override
            protected void afterRead(@Nullable SseEvent event, JsonNode data, boolean failed, ChunkedBuffer frames) {
                if (event == null) {
                    throw new Refusal(
                            ErrorCode.PROVIDER_ERROR,
                            "The provider answered in one piece, although a stream was asked for.");
                }
                if (failed || !forwards(data)) {
                    return;
                }
                // A provider that goes on and on after its finish reason has not ended there.
                if (keptBytes > MAX_KEPT_BYTES) {
                    flush(frames);
                }
                kept.add(event);
                keptBytes += EVENT_BYTES + event.bytes().length;
                if (progress() == Progress.ANSWERING) {
                    flush(frames);
                } else {
                    Memory.RETAINED.take(keptBytes - chargedBytes);
                    chargedBytes = keptBytes;
                }
            }

            @Override
            public byte[] ending() {
                ChunkedBuffer frames = new ChunkedBuffer(Memory.CURRENT);
                flush(frames);
                frames.writeBytes(format().trailer());
                return frames.drain();
            }

            private void flush(ChunkedBuffer frames) {
                kept.forEach(event -> frames.writeBytes(format().frame(event)));
                kept.clear();
                Memory.RETAINED.release(chargedBytes);
                keptBytes = 0;
                chargedBytes = 0;
            }
        };
    }
}
