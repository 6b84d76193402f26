package dev.bursar.kernel.message;

public interface Commands {
    /**
     * Blocks until the command's events and the configuration views are committed.
     *
     * @throws Refusal if the command is not allowed, or lost a race with another one
     */
    void send(Command command);
}
