package dev.bursar.kernel.node;

/**
 * Something that runs for as long as the node does. Parts start in the order of their stages and stop in reverse, so
 * calls finish while the ledger can still book them.
 */
public interface NodePart {
    enum Stage {
        MESSAGING,
        LEDGER,
        ROUTING,
        SCHEDULED_WORK,
        LISTENER
    }

    Stage stage();

    void start();

    /** Blocks, for a bounded time, until work in progress is done. */
    void stop() throws InterruptedException;
}
