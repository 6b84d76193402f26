package dev.bursar.edge.translation;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.protocol.StreamFormat;
import dev.bursar.edge.wire.SseEvent;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** Writes one answer in a client's protocol, either whole or as a stream of events. */
public abstract class AnswerWriter implements BlockWriter {
    private final List<SseEvent> events = new ArrayList<>();

    public abstract JsonNode whole(List<Part> parts, Stop stop);

    /** Emits a stream's last events. */
    public abstract void end(Stop stop);

    public abstract StreamFormat format();

    protected final void emit(SseEvent event) {
        events.add(event);
    }

    final void drainTo(ChunkedBuffer frames, StreamFormat format) {
        events.forEach(event -> frames.writeBytes(format.frame(event)));
        events.clear();
    }
}
