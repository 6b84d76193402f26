package dev.bursar.command.ledger;

import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.PriorityThread;
import dev.bursar.kernel.tenant.TenantId;
import java.util.concurrent.CompletableFuture;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.jspecify.annotations.Nullable;

/** Reads ledgers away from the writer's thread. Loads take turns, a slice of events each, so a long one delays no short one. */
final class LedgerLoader implements AutoCloseable {
    private static final int THREADS = 3;
    private static final int EVENTS_PER_SLICE = 2_000;

    /** For a ledger that is further behind, the latest snapshot is the shorter way. */
    private static final int MAX_CATCH_UP_SLICES = 10;

    private final EventStorageEngine store;
    private final BoundedPool pool;

    LedgerLoader(EventStorageEngine store, int maxLoads) {
        this.store = store;
        this.pool = new BoundedPool("ledger-load", THREADS, maxLoads, PriorityThread::new);
    }

    /** @param behind the ledger as this node has it, if it does; nobody else may touch it meanwhile */
    CompletableFuture<LedgerStream> load(TenantId tenantId, @Nullable LedgerStream behind) {
        Load load = new Load(tenantId, behind);
        load.awaitTurn();
        return load.result;
    }

    @Override
    public void close() {
        pool.close();
    }

    private final class Load {
        private final TenantId tenantId;
        private final CompletableFuture<LedgerStream> result = new CompletableFuture<>();
        private @Nullable LedgerStream stream;
        private long slicesLeft = MAX_CATCH_UP_SLICES;

        Load(TenantId tenantId, @Nullable LedgerStream behind) {
            this.tenantId = tenantId;
            this.stream = behind;
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Every outcome goes into the result.
        void awaitTurn() {
            CompletableFuture.completedFuture(tenantId)
                    .thenApplyAsync(id -> readSlice(), pool)
                    .whenComplete((read, failure) -> {
                        if (failure != null) {
                            result.completeExceptionally(failure);
                        } else if (read.state() == LedgerStream.State.CURRENT) {
                            result.complete(read);
                        } else {
                            awaitTurn();
                        }
                    });
        }

        private LedgerStream readSlice() {
            if (stream == null || slicesLeft-- == 0) {
                stream = new LedgerStream(tenantId, store);
                slicesLeft = Long.MAX_VALUE;
            }
            stream.catchUp(EVENTS_PER_SLICE);
            return stream;
        }
    }
}
