package dev.bursar.edge.translation;

import org.jspecify.annotations.Nullable;

/** Why an answer ended. */
public record Stop(Reason reason, @Nullable String sequence) {
    public enum Reason {
        END,
        STOP_SEQUENCE,
        TOOL_CALLS,
        LENGTH,
        CONTEXT_FULL,
        PAUSED,
        REFUSED
    }

    /** Whether the model had more to say. */
    public boolean isCutShort() {
        return reason == Reason.LENGTH || reason == Reason.CONTEXT_FULL || reason == Reason.PAUSED;
    }
}
