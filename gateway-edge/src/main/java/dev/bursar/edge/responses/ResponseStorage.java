package dev.bursar.edge.responses;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.secret.LinkedDocuments;
import dev.bursar.kernel.secret.StorageLimit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import reactor.core.publisher.Mono;

/**
 * Runs requests' work on their {@link ResponseStore}, on threads of its own where tenants and keys take turns. Writes have
 * other threads than reads, so that a flood of reads cannot cost a caller a response that it has paid for.
 */
public final class ResponseStorage implements AutoCloseable {

    private static final int THREADS = 3;

    /** A large read keeps a core busy. A tenant gets all threads but one, which must leave a core for the others. */
    private static final int READ_THREADS = Runtime.getRuntime().availableProcessors() < THREADS ? 2 : THREADS;

    private final LinkedDocuments documents;
    private final StorageLimit limit;
    private final Lookups reads = new Lookups("edge-response-read", READ_THREADS);
    private final Lookups writes = new Lookups("edge-response-write", THREADS);

    public ResponseStorage(LinkedDocuments documents, StorageLimit limit) {
        this.documents = documents;
        this.limit = limit;
    }

    /** @param sizeOf what the result holds, which stays charged until the request ends */
    <T> Mono<T> read(Exchange exchange, Caller caller, Function<ResponseStore, T> work, ToLongFunction<T> sizeOf) {
        return run(reads, exchange, caller, store -> {
            T result = work.apply(store);
            long bytes = sizeOf.applyAsLong(result);
            exchange.memory().work().adopt(bytes);
            exchange.noteContent(bytes);
            return result;
        });
    }

    Mono<Void> write(Exchange exchange, Caller caller, Consumer<ResponseStore> work) {
        return run(writes, exchange, caller, store -> {
                    work.accept(store);
                    return true;
                })
                .then();
    }

    /** Refuses a call whose response could not be kept. */
    Mono<Void> requireRoom(Exchange exchange, Caller caller, long requestBytes, int earlierTurns) {
        return write(
                exchange,
                caller,
                store -> limit.requireRoom(documents.useOf(caller.access().requester()), requestBytes, earlierTurns));
    }

    private <T> Mono<T> run(Lookups pool, Exchange exchange, Caller caller, Function<ResponseStore, T> work) {
        Supplier<T> charged = () -> {
            try (Lease lease = exchange.memory().newLease()) {
                return lease.call(() -> work.apply(new ResponseStore(documents, caller.access())));
            }
        };
        return Mono.defer(() -> pool.read(caller.access().requester(), charged, exchange.loop()));
    }

    @Override
    public void close() {
        reads.close();
        writes.close();
    }
}
