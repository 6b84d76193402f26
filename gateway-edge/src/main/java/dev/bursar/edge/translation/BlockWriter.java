package dev.bursar.edge.translation;

/** Takes an answer as blocks, one open at a time. */
public interface BlockWriter {
    default void begin() {}

    /** @param start the part with no content yet */
    default void open(Part start) {}

    default void append(Part start, String piece) {}

    /** @param whole for text, empty unless {@link #needsWholeText()} */
    void close(Part whole);

    default boolean needsWholeText() {
        return false;
    }
}
