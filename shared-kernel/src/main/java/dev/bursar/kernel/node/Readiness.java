package dev.bursar.kernel.node;

import java.util.concurrent.CompletableFuture;

/** Whether this node can commit. */
public interface Readiness {
    /** Never blocks, and completes within seconds. It fails with a refusal that names the cause. */
    CompletableFuture<Void> check();
}
