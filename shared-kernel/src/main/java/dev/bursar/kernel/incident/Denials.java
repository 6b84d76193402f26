package dev.bursar.kernel.incident;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Stamp;

/** Puts refusals on record, at a rate that a flood of them cannot raise. */
public interface Denials {
    /** Never blocks. */
    void record(Stamp stamp, Refusal refusal, String clientAddress);
}
