package dev.bursar.kernel.node;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Threads that an event loop can hand work to. The JDK's bounded queues take a lock, on which the loop would wait. */
public final class BoundedPool implements Executor, AutoCloseable {
    private final Semaphore room;
    private final ThreadPoolExecutor pool;

    public BoundedPool(String name, int threads, int mostWaiting) {
        AtomicInteger started = new AtomicInteger();
        room = new Semaphore(threads + mostWaiting);
        pool = new ThreadPoolExecutor(threads, threads, 0, TimeUnit.SECONDS, new LinkedTransferQueue<>(), work -> {
            Thread thread = new Thread(work, name + "-" + started.incrementAndGet());
            thread.setDaemon(true);
            return thread;
        });
        // Starting a thread takes a lock too.
        pool.prestartAllCoreThreads();
    }

    @Override
    public void execute(Runnable task) {
        if (!offer(task)) {
            throw new RejectedExecutionException("The pool is full or closed.");
        }
    }

    /** False if the pool is full or closed. */
    public boolean offer(Runnable task) {
        if (pool.isShutdown() || !room.tryAcquire()) {
            return false;
        }
        pool.execute(() -> {
            try {
                task.run();
            } finally {
                room.release();
            }
        });
        return true;
    }

    /** Takes no more, and waits at most this long for the rest. */
    public void finish(Duration longest) throws InterruptedException {
        pool.shutdown();
        if (!pool.awaitTermination(longest.toMillis(), TimeUnit.MILLISECONDS)) {
            pool.shutdownNow();
        }
    }

    @Override
    public void close() {
        pool.shutdown();
    }
}
