package dev.bursar.kernel.ledger;

import java.util.concurrent.CompletableFuture;

public interface LedgerGateway {
    /**
     * Never blocks. The reply comes once the command's events are committed, on the ledger's own thread: move any
     * further work off it. It fails with a {@link Refusal} if the store is down or the node is overloaded.
     */
    CompletableFuture<LedgerReply> send(LedgerCommand command);
}
