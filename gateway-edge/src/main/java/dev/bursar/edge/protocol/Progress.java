package dev.bursar.edge.protocol;

/** How far a provider's answer has come. */
public enum Progress {
    ANSWERING,
    /** The content is over, but the protocol needs a further event. */
    ENDING,
    /** The stream may end here, though a usage report can still follow. */
    COMPLETE,
    /** The provider has said that nothing follows. */
    CLOSED;

    public boolean isAtLeast(Progress other) {
        return compareTo(other) >= 0;
    }
}
