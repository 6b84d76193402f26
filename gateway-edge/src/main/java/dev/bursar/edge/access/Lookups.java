package dev.bursar.edge.access;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.PriorityThread;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.secret.SecretRef;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** Runs the edge's few blocking reads away from the event loop. Tenants take turns, as do the keys of each. */
public final class Lookups implements AutoCloseable {
    private static final int THREADS = 4;
    private static final int MAX_WAITING = 10_000;
    private static final long LONGEST_WAIT_SECONDS = 5;

    private final BoundedPool executor;

    public Lookups(String name) {
        this(name, THREADS);
    }

    /** Each kind of work has a pool of its own, so that none delays another. A thread can hold a database connection. */
    public Lookups(String name, int threads) {
        this(new BoundedPool(name, threads, MAX_WAITING));
    }

    private Lookups(BoundedPool executor) {
        this.executor = executor;
    }

    /** For the short reads that any call may need. See {@link PriorityThread}. */
    public static Lookups withPriority(String name, int threads) {
        return new Lookups(new BoundedPool(name, threads, MAX_WAITING, PriorityThread::new));
    }

    /** A read that has timed out before its turn is not run, so an outage leaves no backlog. */
    public <T> CompletableFuture<T> start(Requester requester, Supplier<T> read) {
        return start(executor.sharedBy(requester), read);
    }

    public <T> CompletableFuture<T> start(Supplier<T> read) {
        return start(executor, read);
    }

    private static <T> CompletableFuture<T> start(Executor executor, Supplier<T> read) {
        try {
            return timeLimited(CompletableFuture.supplyAsync(read, executor));
        } catch (RejectedExecutionException full) {
            return CompletableFuture.failedFuture(Refusal.overloaded());
        }
    }

    static <T> CompletableFuture<T> timeLimited(CompletableFuture<T> read) {
        return read.orTimeout(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS)
                .exceptionallyCompose(failure -> CompletableFuture.failedFuture(
                        failure instanceof TimeoutException ? Refusal.storeUnavailable() : failure));
    }

    /** Starts now, and continues on the event loop. */
    public <T> Mono<T> read(Requester requester, Supplier<T> read, Scheduler loop) {
        return await(start(requester, read), loop);
    }

    public <T> Mono<T> read(Supplier<T> read, Scheduler loop) {
        return await(start(read), loop);
    }

    /** The same, for work that has no result. */
    public Mono<Void> run(Requester requester, Runnable work, Scheduler loop) {
        Supplier<Boolean> done = () -> {
            work.run();
            return true;
        };
        return read(requester, done, loop).then();
    }

    public Mono<Void> run(Runnable work, Scheduler loop) {
        Supplier<Boolean> done = () -> {
            work.run();
            return true;
        };
        return read(done, loop).then();
    }

    /** Continues on the event loop, at once if the result is there. Other calls may share the future. */
    public static <T> Mono<T> await(CompletableFuture<T> result, Scheduler loop) {
        Mono<T> shared = Mono.fromFuture(result, true);
        return result.isDone() ? shared : shared.publishOn(loop);
    }

    /** At once, if the ciphertext is in memory. If not, each of a tenant's secrets takes turns as a key does. */
    public Mono<Secret> open(SecretReader vault, SecretRef ref, Scheduler loop) {
        Requester owner = new Requester(ref.tenantId(), ref.toString());
        return vault.openIfCached(ref).map(Mono::just).orElseGet(() -> read(owner, () -> vault.open(ref), loop));
    }

    @Override
    public void close() {
        executor.close();
    }
}
