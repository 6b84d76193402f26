package dev.bursar.edge.protocol;

import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.io.ByteArrayOutputStream;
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

    private final Draft request;
    private final AnswerReader reader;
    private final Supplier<StreamFormat> format;

    public PassThrough(Draft request, AnswerReader reader, Supplier<StreamFormat> format) {
        this.request = request;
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
        return request.with(outputLimit);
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

            @Override
            protected void afterRead(
                    @Nullable SseEvent event, JsonNode data, boolean failed, ByteArrayOutputStream frames) {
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
                keptBytes += event.data().length();
                if (progress() == Progress.ANSWERING) {
                    flush(frames);
                }
            }

            @Override
            public byte[] ending() {
                ByteArrayOutputStream frames = new ByteArrayOutputStream();
                flush(frames);
                frames.writeBytes(format().trailer());
                return frames.toByteArray();
            }

            private void flush(ByteArrayOutputStream frames) {
                kept.forEach(event -> frames.writeBytes(format().frame(event)));
                kept.clear();
                keptBytes = 0;
            }
        };
    }
}
