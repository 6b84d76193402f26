package dev.bursar.kernel.message;

/** Something that happened. Every event type is {@link Stored} and belongs to a family in {@link EventFamilies}. */
public interface Event {
    Stamp stamp();
}
