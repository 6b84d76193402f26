package dev.bursar.edge.wire;

import java.util.List;

/** Cuts a provider's bytes, which may be split anywhere, into events. */
public interface EventSource {
    /** Returns the events that this chunk completes. */
    List<SseEvent> feed(byte[] chunk);

    /** The last event, if the stream ended before its delimiter. */
    List<SseEvent> finish();
}
