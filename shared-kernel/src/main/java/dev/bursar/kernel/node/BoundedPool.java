package dev.bursar.kernel.node;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;

/** Threads that an event loop can hand work to. The JDK's bounded queues take a lock, on which the loop would wait. */
public final class BoundedPool implements Executor, AutoCloseable {
    private final Semaphore room;
    private final ThreadPoolExecutor pool;
    private final FairQueue turns;

    public BoundedPool(String name, int threads, int mostWaiting) {
        this(name, threads, mostWaiting, Thread::new);
    }

    /** @param newThread takes a thread's work and its name */
    public BoundedPool(String name, int threads, int mostWaiting, BiFunction<Runnable, String, Thread> newThread) {
        AtomicInteger started = new AtomicInteger();
        room = new Semaphore(threads + mostWaiting);
        turns = new FairQueue(Math.max(1, threads - 1));
        pool = new ThreadPoolExecutor(threads, threads, 0, TimeUnit.SECONDS, new LinkedTransferQueue<>(), work -> {
            Thread thread = newThread.apply(work, name + "-" + started.incrementAndGet());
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

    /** Its tasks take turns with other requesters'. One tenant never has every thread, unless there is only one. */
    public Executor sharedBy(Requester requester) {
        return task -> {
            if (pool.isShutdown() || !room.tryAcquire()) {
                throw new RejectedExecutionException("The pool is full or closed.");
            }
            if (!turns.add(new FairQueue.Task(requester, task), room.availablePermits())) {
                room.release();
                throw new RejectedExecutionException("The requester has its share of the pool.");
            }
            pool.execute(this::runNextTurn);
        };
    }

    private void runNextTurn() {
        for (FairQueue.Task task = turns.start(); task != null; task = turns.start()) {
            try {
                task.work().run();
            } catch (RuntimeException failure) {
                // The thread goes on, since tasks may be waiting that only it will start.
                Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), failure);
            } finally {
                turns.finish(task);
                room.release();
            }
        }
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
