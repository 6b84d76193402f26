package dev.bursar.edge.protocol;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.wire.EventSource;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.SseParser;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The part that every stream of JSON events shares: cutting bytes into events, and parsing each. */
public abstract class FramedStream implements AnswerStream {
    private static final String DONE = "[DONE]";

    private final AnswerReader reader;
    private final StreamFormat format;
    private final EventSource source;
    private final Set<String> skipped;
    private boolean sawBytes;
    /** Set if the provider ignored the wish for a stream, or answered with a plain error. */
    private @Nullable ChunkedBuffer wholeBody;

    /** @param skipped members that the reader does not need */
    protected FramedStream(AnswerReader reader, StreamFormat format, Set<String> skipped) {
        this.reader = reader;
        this.format = format;
        this.source = reader.newEventSource();
        this.skipped = skipped;
    }

    /** Gives a reader a stream that has come to its end already. */
    public static void readAll(byte[] bytes, AnswerReader reader, StreamFormat format) {
        FramedStream stream = new FramedStream(reader, format, Set.of()) {
            @Override
            protected void afterRead(@Nullable SseEvent event, JsonNode data, boolean failed, ChunkedBuffer frames) {}

            @Override
            public byte[] ending() {
                return new byte[0];
            }
        };
        stream.accept(bytes, new ChunkedBuffer(Memory.CURRENT));
        stream.finish(new ChunkedBuffer(Memory.CURRENT));
    }

    /** Called after the reader has had the event, also if it threw. A whole body comes as a null event. */
    protected abstract void afterRead(@Nullable SseEvent event, JsonNode data, boolean failed, ChunkedBuffer frames);

    @Override
    public StreamFormat format() {
        return format;
    }

    @Override
    public Progress progress() {
        return reader.progress();
    }

    @Override
    public void accept(byte[] chunk, ChunkedBuffer frames) {
        if (!sawBytes && chunk.length > 0) {
            sawBytes = true;
            wholeBody = chunk[0] == '{' || chunk[0] == '[' ? new ChunkedBuffer(Memory.RETAINED) : null;
        }
        if (wholeBody == null) {
            source.feed(chunk).forEach(event -> read(event, frames));
        } else if (wholeBody.size() > SseParser.MAX_EVENT_BYTES) {
            throw AnswerReader.notAnAnswer();
        } else {
            wholeBody.writeBytes(chunk);
        }
    }

    @Override
    public void finish(ChunkedBuffer frames) {
        if (wholeBody != null) {
            JsonNode body = Trees.readOrMissing(wholeBody.drain(), skipped);
            reader.readWhole(body);
            afterRead(null, body, false, frames);
        }
        // A cut can leave half a frame, which is then not a fault of its own.
        source.finish().stream()
                .filter(event -> event.is(DONE) || parse(event).isObject())
                .forEach(event -> read(event, frames));
    }

    private void read(SseEvent event, ChunkedBuffer frames) {
        if (progress() == Progress.CLOSED || event.is("")) {
            return;
        }
        if (event.is(DONE)) {
            reader.readDone();
            return;
        }
        JsonNode data = parse(event);
        if (!data.isContainer()) {
            throw new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's stream has a frame that is not JSON.");
        }
        boolean failed = true;
        try {
            reader.readEvent(event.name(), data);
            failed = false;
        } finally {
            afterRead(event, data, failed, frames);
        }
    }

    private JsonNode parse(SseEvent event) {
        return Trees.readOrMissing(event.bytes(), skipped);
    }
}
