package dev.bursar.kernel.usage;

public interface ProjectionProgress {
    /** The position of the latest committed event, or 0. */
    long headPosition();

    /** The position up to which a projection's rows are committed, or 0. */
    long positionOf(String projection);
}
