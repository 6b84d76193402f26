package dev.bursar.kernel.node;

import dev.bursar.kernel.json.WireName;

/** A part of Bursar that a node can run. */
public enum Role implements WireName {
    EDGE,
    CONTROL,
    /** Usage projections and scheduled work. */
    WORKER
}
