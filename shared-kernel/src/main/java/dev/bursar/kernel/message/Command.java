package dev.bursar.kernel.message;

/** A request to change configuration. Calls are booked by {@link LedgerCommand}s instead. */
public interface Command {
    Stamp stamp();
}
