package dev.bursar.kernel.message;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import java.time.Instant;

/** One event of an aggregate, as an auditor reads it. */
public record HistoryEntry(
        long sequence,
        String type,
        Instant at,
        Actor actor,
        RequestId requestId,
        @JsonIgnoreProperties("stamp") Event data) {
    public static HistoryEntry of(long sequence, Event event) {
        Stamp stamp = event.stamp();
        String type = event.getClass().getAnnotation(Stored.class).value();
        return new HistoryEntry(sequence, type, stamp.at(), stamp.actor(), stamp.requestId(), event);
    }
}
