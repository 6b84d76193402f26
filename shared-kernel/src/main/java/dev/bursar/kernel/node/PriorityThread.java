package dev.bursar.kernel.node;

/**
 * A thread that calls wait for: it authenticates, reads configuration or commits to the ledger. These threads have database
 * connections of their own, so they must run only short statements.
 */
public final class PriorityThread extends Thread {
    public PriorityThread(Runnable work, String name) {
        super(work, name);
    }

    public static boolean isCurrent() {
        return currentThread() instanceof PriorityThread;
    }
}
