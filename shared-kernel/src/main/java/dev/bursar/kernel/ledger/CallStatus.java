package dev.bursar.kernel.ledger;

import dev.bursar.kernel.json.WireName;

public enum CallStatus implements WireName {
    SUCCEEDED,
    FAILED,
    /** The client left before the end of the answer. */
    CANCELLED,
    /** The node that served the call never reported its end. */
    EXPIRED
}
