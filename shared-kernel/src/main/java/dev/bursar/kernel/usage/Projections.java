package dev.bursar.kernel.usage;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.json.WireName;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The read models, as the operator sees them. Both methods block. */
public interface Projections {
    enum Name implements WireName {
        CONFIGURATION,
        USAGE,
        AUDIT_CHAIN
    }

    /**
     * @param stoppedBy why it cannot get past its next event, which it keeps trying
     * @param rebuild the latest one
     */
    record State(
            Name name,
            boolean rebuilding,
            long lagEvents,
            @Nullable String stoppedBy,
            @JsonUnwrapped Skipped skipped,
            @Nullable Rebuild rebuild) {}

    /** The events that it has gone on without. A rebuild tries them again. */
    record Skipped(long skippedEvents, @Nullable String firstSkipped) {}

    /**
     * @param rowsRemoved rows that differed from the rebuilt ones, or should not have been there
     * @param error why it was given up, with nothing changed
     */
    record Rebuild(
            Instant requestedAt,
            long eventsDone,
            long eventsTotal,
            @Nullable Instant finishedAt,
            long rowsRemoved,
            long rowsAdded,
            @Nullable String error) {}

    List<State> list();

    /** Only asks for it; a worker does the rest. One that is being rebuilt already is left to finish. */
    void rebuild(List<Name> names);
}
