package dev.bursar.kernel.message;

/** Stores an event that only reports something, and so has no aggregate to decide on it. */
public record RecordEvent(Event event) implements Command {
    @Override
    public Stamp stamp() {
        return event.stamp();
    }
}
