package dev.bursar.kernel.message;

import java.util.List;

public interface Commands {
    /**
     * Blocks until the command's events and the configuration views are committed.
     *
     * @throws Refusal if the command is not allowed, or lost a race with another one
     */
    void send(Command command);

    /**
     * Commits all of these, or none. Each is decided on the views as they were before the first. The event store is
     * locked while their views are written, so the list must be short.
     */
    void sendAll(List<? extends Command> commands);
}
